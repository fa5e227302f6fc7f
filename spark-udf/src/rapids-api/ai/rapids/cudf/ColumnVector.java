package ai.rapids.cudf;

import java.util.Optional;

public final class ColumnVector extends ColumnView {
  public ColumnVector(
      DType type,
      long rows,
      Optional<Long> nullCount,
      DeviceMemoryBuffer dataBuffer,
      DeviceMemoryBuffer validityBuffer,
      DeviceMemoryBuffer offsetBuffer) {}
}
