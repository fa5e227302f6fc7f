package ai.rapids.cudf;

public class Cuda {
  public static final Stream DEFAULT_STREAM = new Stream();

  public static native int getDevice();

  public static final class Stream {
    public native long getStream();
  }
}
