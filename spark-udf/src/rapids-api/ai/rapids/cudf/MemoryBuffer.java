package ai.rapids.cudf;

public abstract class MemoryBuffer implements AutoCloseable {
  public final native long getAddress();

  @Override
  public native void close();
}
