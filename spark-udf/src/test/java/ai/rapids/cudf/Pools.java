package ai.rapids.cudf;

/** Not cuDF's: what the tests see and steer of RAPIDS' memory pools. */
public final class Pools {
  /** As RAPIDS' GpuRetryOOM, which it looks for among a failure's causes. */
  public static final class RetryOom extends RuntimeException {
    private static final long serialVersionUID = 1;
  }

  public static int open;
  public static int deviceAllocations;
  public static int hostAllocations;
  public static long largestCopy;
  public static long bytesToHost;

  /** How many allocations pass before one fails; negative if none will. */
  public static int beforeFailure = -1;

  private Pools() {}

  public static void resetCounts() {
    deviceAllocations = 0;
    hostAllocations = 0;
    largestCopy = 0;
    bytesToHost = 0;
  }

  static void admit() {
    if (beforeFailure >= 0 && beforeFailure-- == 0) {
      throw new RetryOom();
    }
    open++;
  }
}
