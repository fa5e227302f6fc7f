package ai.rapids.cudf;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;

public final class ColumnVector extends ColumnView {
  public ColumnVector(
      DType type,
      long rows,
      Optional<Long> nullCount,
      DeviceMemoryBuffer dataBuffer,
      DeviceMemoryBuffer validityBuffer,
      DeviceMemoryBuffer offsetBuffer) {
    assertThat(nullCount).isEmpty();
    assertThat(offsetBuffer).isNull();
    assertThat(dataBuffer == null ? 0 : dataBuffer.length).isEqualTo(rows * type.getSizeInBytes());
    assertThat(validityBuffer == null ? 0 : validityBuffer.length % 64).isZero();
    this.type = type;
    this.rows = (int) rows;
    data = dataBuffer;
    valid = validityBuffer;
  }

  /** Not cuDF's: a column of these bytes, which has a mask only if it has a null. */
  public static ColumnVector of(DType type, ByteBuffer data, BitSet valid) {
    int rows = data.capacity() / type.getSizeInBytes();
    byte[] padded = Arrays.copyOf(valid.toByteArray(), (rows + 511) / 512 * 64);
    return new ColumnVector(
        type,
        rows,
        Optional.empty(),
        rows == 0 ? null : DeviceMemoryBuffer.of(data),
        valid.cardinality() == rows ? null : DeviceMemoryBuffer.of(ByteBuffer.wrap(padded)),
        null);
  }
}
