package ai.rapids.cudf;

import java.nio.ByteBuffer;
import java.util.BitSet;
import java.util.Objects;
import java.util.stream.Stream;

public class ColumnView implements AutoCloseable {
  int rows;
  BaseDeviceMemoryBuffer data;
  BaseDeviceMemoryBuffer valid;

  public final BaseDeviceMemoryBuffer getData() {
    return data;
  }

  public final BaseDeviceMemoryBuffer getValid() {
    return valid;
  }

  public HostColumnVector copyToHost() {
    Double[] values = new Double[rows];
    ByteBuffer numbers = rows == 0 ? null : data.read();
    BitSet mask = valid == null ? null : BitSet.valueOf(valid.read().array());
    for (int i = 0; i < rows; i++) {
      values[i] = mask == null || mask.get(i) ? numbers.getDouble(i * Double.BYTES) : null;
    }
    return new HostColumnVector(values);
  }

  @Override
  public void close() {
    Stream.of(data, valid).filter(Objects::nonNull).forEach(MemoryBuffer::close);
  }
}
