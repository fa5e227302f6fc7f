package ai.rapids.cudf;

public final class HostColumnVector implements AutoCloseable {
  public native boolean isNull(long rowIndex);

  public native double getDouble(long index);

  @Override
  public native void close();
}
