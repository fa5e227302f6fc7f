package ai.rapids.cudf;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.Stream;

public class ColumnView implements AutoCloseable {
  DType type;
  int rows;
  BaseDeviceMemoryBuffer data;
  BaseDeviceMemoryBuffer valid;

  public final DType getType() {
    return type;
  }

  public final BaseDeviceMemoryBuffer getData() {
    return data;
  }

  public final BaseDeviceMemoryBuffer getValid() {
    return valid;
  }

  /** Not cuDF's. */
  public Double[] toDoubles() {
    assertThat(type).isSameAs(DType.FLOAT64);
    Double[] values = new Double[rows];
    ByteBuffer numbers = rows == 0 ? null : data.read();
    BitSet mask = valid == null ? null : BitSet.valueOf(valid.read().array());
    for (int i = 0; i < rows; i++) {
      values[i] = mask == null || mask.get(i) ? numbers.getDouble(i * Double.BYTES) : null;
    }
    return values;
  }

  @Override
  public void close() {
    Stream.of(data, valid).filter(Objects::nonNull).forEach(MemoryBuffer::close);
  }
}
