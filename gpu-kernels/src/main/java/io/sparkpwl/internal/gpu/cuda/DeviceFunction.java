package io.sparkpwl.internal.gpu.cuda;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.List;
import jcuda.Pointer;
import jcuda.driver.CUfunction;
import jcuda.driver.JCudaDriver;

/** A function on the device. Any thread may launch it. */
public final class DeviceFunction {
  private static final int THREADS_PER_BLOCK = 256;

  private final Context context;
  private final CUfunction function;

  DeviceFunction(Context context, CUfunction function) {
    this.context = context;
    this.function = function;
  }

  /** Queues a launch with a thread for each row, and up to 255 more. */
  public void launch(Stream stream, int rows, List<? extends Number> arguments) {
    launch(stream, (rows - 1) / THREADS_PER_BLOCK + 1, THREADS_PER_BLOCK, arguments);
  }

  /**
   * Queues a launch of {@code blocks} blocks with {@code threads} threads each.
   *
   * @param arguments an Integer, Float or Double for each such parameter, and a Long for an address
   *     or a texture
   */
  public void launch(Stream stream, int blocks, int threads, List<? extends Number> arguments) {
    // Given as one buffer with its size, which the driver can check, unlike a list of pointers.
    ByteBuffer packed = pack(arguments);
    Pointer extra =
        Pointer.to(
            JCudaDriver.CU_LAUNCH_PARAM_BUFFER_POINTER,
            Pointer.to(packed),
            JCudaDriver.CU_LAUNCH_PARAM_BUFFER_SIZE,
            Pointer.to(direct(Long.BYTES).putLong(0, packed.position())),
            JCudaDriver.CU_LAUNCH_PARAM_END);
    context.call(
        "cuLaunchKernel",
        () ->
            JCudaDriver.cuLaunchKernel(
                function, blocks, 1, 1, threads, 1, 1, 0, stream.handle, null, extra));
  }

  private static ByteBuffer pack(List<? extends Number> arguments) {
    ByteBuffer packed = direct(arguments.size() * Long.BYTES);
    for (Number argument : arguments) {
      if (argument instanceof Integer value) {
        packed.putInt(value);
      } else if (argument instanceof Float value) {
        packed.putFloat(value);
      } else {
        packed.position((packed.position() + Long.BYTES - 1) & -Long.BYTES);
        packed.putLong(
            argument instanceof Double value ? Double.doubleToRawLongBits(value) : (Long) argument);
      }
    }
    return packed;
  }

  /**
   * JCuda would pin a heap array, which holds up the collector for as long as the launch blocks.
   */
  private static ByteBuffer direct(int bytes) {
    return ByteBuffer.allocateDirect(bytes).order(ByteOrder.nativeOrder());
  }
}
