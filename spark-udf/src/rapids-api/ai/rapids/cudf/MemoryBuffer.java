package ai.rapids.cudf;

public abstract class MemoryBuffer implements AutoCloseable {
  public final native long getAddress();

  public final native void copyFromMemoryBuffer(
      long destOffset, MemoryBuffer src, long srcOffset, long length, Cuda.Stream stream);

  @Override
  public native void close();
}
