package ai.rapids.cudf;

public class DeviceMemoryBuffer extends BaseDeviceMemoryBuffer {
  public static native DeviceMemoryBuffer allocate(long bytes);
}
