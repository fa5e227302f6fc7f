package io.sparkpwl.design;

import java.io.Serial;
import org.jspecify.annotations.Nullable;

/** No table can keep the promise that was asked for. The message names the cause and the remedy. */
public final class DesignException extends IllegalArgumentException {
  @Serial private static final long serialVersionUID = 1;

  /** The kinds of cause. */
  public enum Reason {
    /** The function threw, or gave NaN or an infinity, inside the interval. */
    UNDEFINED,
    /** The function grows without bound inside the interval. */
    POLE,
    /** The function has too many steps, as from rounding, or any step in an L2 design. */
    JUMP,
    /** The error asked for needs too many segments, or more precision than a double has. */
    TOO_TIGHT
  }

  private final Reason reason;

  DesignException(Reason reason, String message) {
    this(reason, message, null);
  }

  DesignException(Reason reason, String message, @Nullable Throwable cause) {
    super(message, cause);
    this.reason = reason;
  }

  /** The kind of cause. */
  public Reason reason() {
    return reason;
  }
}
