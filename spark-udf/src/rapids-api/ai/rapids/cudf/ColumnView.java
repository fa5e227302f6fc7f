package ai.rapids.cudf;

public class ColumnView implements AutoCloseable {
  public final native BaseDeviceMemoryBuffer getData();

  public final native BaseDeviceMemoryBuffer getValid();

  public native HostColumnVector copyToHost();

  @Override
  public native void close();
}
