package ai.rapids.cudf;

import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.HashMap;
import java.util.Map;

public class Cuda {
  public static final Stream DEFAULT_STREAM = new Stream();

  private static final Map<Integer, Context> CONTEXTS = new HashMap<>();
  private static int device;

  private Cuda() {}

  public static int getDevice() {
    return device;
  }

  public static void setDevice(int ordinal) {
    device = ordinal;
  }

  static Context context() {
    return CONTEXTS.computeIfAbsent(device, ordinal -> new Context(new Scope(), ordinal));
  }

  static io.sparkpwl.internal.gpu.cuda.Stream queue() {
    return io.sparkpwl.internal.gpu.cuda.Stream.ofDefault(context(), DEFAULT_STREAM.getStream());
  }

  public static final class Stream {
    public long getStream() {
      return 2;
    }
  }
}
