package io.sparkpwl.internal.gpu.cuda;

import org.jspecify.annotations.Nullable;

/** The GPU is missing, unfit or has failed. The message names the cause. */
public final class GpuException extends RuntimeException {
  private static final long serialVersionUID = 1;

  private final boolean outOfMemory;

  public GpuException(String message) {
    this(message, null);
  }

  public GpuException(String message, @Nullable Throwable cause) {
    this(message, cause, false);
  }

  GpuException(String message, @Nullable Throwable cause, boolean outOfMemory) {
    super(message, cause);
    this.outOfMemory = outOfMemory;
  }

  /** Whether memory ran out, so that a later attempt may succeed. */
  public boolean outOfMemory() {
    return outOfMemory;
  }
}
