package ai.rapids.cudf;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.BitSet;
import java.util.Optional;

public final class ColumnVector extends ColumnView {
  /** A null row may hold anything. This is outside every table. */
  private static final double UNDEFINED = 1e99;

  public ColumnVector(
      DType type,
      long rows,
      Optional<Long> nullCount,
      DeviceMemoryBuffer dataBuffer,
      DeviceMemoryBuffer validityBuffer,
      DeviceMemoryBuffer offsetBuffer) {
    assertThat(type).isSameAs(DType.FLOAT64);
    assertThat(nullCount).isEmpty();
    assertThat(offsetBuffer).isNull();
    assertThat(dataBuffer == null ? 0 : dataBuffer.length).isEqualTo(rows * Double.BYTES);
    assertThat(validityBuffer == null ? 0 : validityBuffer.length % 64).isZero();
    this.rows = (int) rows;
    data = dataBuffer;
    valid = validityBuffer;
  }

  public static ColumnVector fromBoxedDoubles(Double... values) {
    ByteBuffer data = BaseDeviceMemoryBuffer.host(values.length * Double.BYTES);
    BitSet mask = new BitSet();
    for (int i = 0; i < values.length; i++) {
      data.putDouble(values[i] == null ? UNDEFINED : values[i]);
      mask.set(i, values[i] != null);
    }
    byte[] padded = Arrays.copyOf(mask.toByteArray(), (values.length + 511) / 512 * 64);
    return new ColumnVector(
        DType.FLOAT64,
        values.length,
        Optional.empty(),
        values.length == 0 ? null : DeviceMemoryBuffer.of(data),
        mask.cardinality() == values.length ? null : DeviceMemoryBuffer.of(ByteBuffer.wrap(padded)),
        null);
  }
}
