package io.sparkpwl.internal.gpu.cuda;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.Objects;
import jcuda.driver.CUfunction;
import jcuda.driver.CUmodule;
import jcuda.driver.JCudaDriver;

/** The kernels of one CUDA file, which the driver compiles from the PTX in the jar. */
public final class Program {
  private final Context context;
  private final CUmodule module = new CUmodule();

  /** Loads the kernels of {@code src/main/cuda/<file>.cu}. */
  public Program(Scope scope, Context context, String file) {
    this.context = context;
    String ptx = ptx(file);
    context.call("cuModuleLoadData", () -> JCudaDriver.cuModuleLoadData(module, ptx));
    scope.onClose(() -> context.call("cuModuleUnload", () -> JCudaDriver.cuModuleUnload(module)));
  }

  public DeviceFunction kernel(String name) {
    CUfunction function = new CUfunction();
    context.call(
        "cuModuleGetFunction", () -> JCudaDriver.cuModuleGetFunction(function, module, name));
    return new DeviceFunction(context, function);
  }

  static String ptx(String file) {
    try (InputStream in = Program.class.getResourceAsStream(file + ".ptx")) {
      return new String(Objects.requireNonNull(in, file).readAllBytes(), StandardCharsets.US_ASCII);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }
}
