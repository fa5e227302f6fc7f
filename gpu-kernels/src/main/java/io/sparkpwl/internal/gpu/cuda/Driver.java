package io.sparkpwl.internal.gpu.cuda;

import java.util.function.IntSupplier;
import jcuda.CudaException;
import jcuda.driver.CUresult;
import jcuda.driver.JCudaDriver;

/** The driver as a whole, and the checking of its results. */
public final class Driver {
  /** CUDA 12.0, as the driver numbers it: the first to accept the PTX in the jar. */
  private static final int OLDEST_VERSION = 12_000;

  private Driver() {}

  /** Starts the driver if need be, and counts the devices that this process may use. */
  public static int deviceCount() {
    NativeLibrary.load();
    call("cuInit", () -> JCudaDriver.cuInit(0));
    int[] version = {0};
    call("cuDriverGetVersion", () -> JCudaDriver.cuDriverGetVersion(version));
    if (version[0] < OLDEST_VERSION) {
      throw new GpuException(
          "the NVIDIA driver supports only CUDA %d.%d; install release R525 or newer"
              .formatted(version[0] / 1000, version[0] % 1000 / 10));
    }
    int[] count = {0};
    call("cuDeviceGetCount", () -> JCudaDriver.cuDeviceGetCount(count));
    return count[0];
  }

  static void call(String name, IntSupplier function) {
    String error;
    CudaException thrown = null;
    try {
      int result = function.getAsInt();
      if (result == CUresult.CUDA_SUCCESS) {
        return;
      }
      error = CUresult.stringFor(result);
    } catch (CudaException e) {
      // Other code in this JVM has switched JCuda from result codes to exceptions.
      error = String.valueOf(e.getMessage());
      thrown = e;
    }
    throw new GpuException(
        name + " failed with " + error + remedy(error),
        thrown,
        error.equals("CUDA_ERROR_OUT_OF_MEMORY"));
  }

  private static String remedy(String error) {
    return switch (error) {
      case "CUDA_ERROR_OUT_OF_MEMORY" ->
          "; run fewer tasks on each GPU, or leave more of its memory free";
      case "CUDA_ERROR_NO_DEVICE" ->
          "; check that nvidia-smi lists a GPU and that CUDA_VISIBLE_DEVICES does not hide it";
      case "CUDA_ERROR_JIT_COMPILER_NOT_FOUND" ->
          "; the driver's libnvidia-ptxjitcompiler must be on the library path";
      default -> "";
    };
  }
}
