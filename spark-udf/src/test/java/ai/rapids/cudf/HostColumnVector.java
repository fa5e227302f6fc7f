package ai.rapids.cudf;

public final class HostColumnVector implements AutoCloseable {
  private final Double[] values;

  HostColumnVector(Double[] values) {
    this.values = values;
  }

  public boolean isNull(long rowIndex) {
    return values[(int) rowIndex] == null;
  }

  public double getDouble(long index) {
    return values[(int) index];
  }

  @Override
  public void close() {}
}
