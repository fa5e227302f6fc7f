package ai.rapids.cudf;

public class ColumnView implements AutoCloseable {
  public final native BaseDeviceMemoryBuffer getData();

  public final native BaseDeviceMemoryBuffer getValid();

  public final native DType getType();

  @Override
  public native void close();
}
