package io.sparkpwl.internal.gpu.cuda;

import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR;
import static jcuda.driver.CUdevice_attribute.CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT;

import java.nio.charset.StandardCharsets;
import java.util.function.IntSupplier;
import jcuda.driver.CUcontext;
import jcuda.driver.CUdevice;
import jcuda.driver.JCudaDriver;

/** A device's primary context: the one that cuDF and all other users of the CUDA runtime share. */
public final class Context {
  private static final int VOLTA = 7;

  final Uploader uploader = new Uploader();

  private final CUdevice device = new CUdevice();
  private final CUcontext handle = new CUcontext();
  private final String description;
  private final int multiprocessors;

  /** Retains the context of a device, numbered among those that are visible. */
  public Context(Scope scope, int ordinal) {
    int count = Driver.deviceCount();
    if (ordinal < 0 || ordinal >= count) {
      throw new GpuException(
          "there is no GPU %d among the %d that this process sees; ".formatted(ordinal, count)
              + "addresses must count from 0 within CUDA_VISIBLE_DEVICES");
    }
    Driver.call("cuDeviceGet", () -> JCudaDriver.cuDeviceGet(device, ordinal));
    int major = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MAJOR);
    int minor = attribute(CU_DEVICE_ATTRIBUTE_COMPUTE_CAPABILITY_MINOR);
    multiprocessors = attribute(CU_DEVICE_ATTRIBUTE_MULTIPROCESSOR_COUNT);
    description = "GPU %d (%s, compute capability %d.%d)".formatted(ordinal, name(), major, minor);
    if (major < VOLTA) {
      throw new GpuException(description + " is too old; the kernels need 7.0 (Volta) or newer");
    }
    Driver.call(
        "cuDevicePrimaryCtxRetain", () -> JCudaDriver.cuDevicePrimaryCtxRetain(handle, device));
    scope.onClose(
        () ->
            Driver.call(
                "cuDevicePrimaryCtxRelease", () -> JCudaDriver.cuDevicePrimaryCtxRelease(device)));
  }

  public int multiprocessors() {
    return multiprocessors;
  }

  /** Makes one call in this context, and leaves the thread with the context that it had. */
  void call(String name, IntSupplier function) {
    Driver.call("cuCtxPushCurrent", () -> JCudaDriver.cuCtxPushCurrent(handle));
    try (Scope pushed = new Scope()) {
      pushed.onClose(
          () -> Driver.call("cuCtxPopCurrent", () -> JCudaDriver.cuCtxPopCurrent(new CUcontext())));
      Driver.call(name, function);
    }
  }

  private int attribute(int which) {
    int[] value = {0};
    Driver.call(
        "cuDeviceGetAttribute", () -> JCudaDriver.cuDeviceGetAttribute(value, which, device));
    return value[0];
  }

  private String name() {
    byte[] name = new byte[256];
    Driver.call("cuDeviceGetName", () -> JCudaDriver.cuDeviceGetName(name, name.length, device));
    String padded = new String(name, StandardCharsets.US_ASCII);
    return padded.substring(0, padded.indexOf(0));
  }

  @Override
  public String toString() {
    return description;
  }
}
