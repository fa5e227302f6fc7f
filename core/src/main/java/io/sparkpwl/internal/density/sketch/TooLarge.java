package io.sparkpwl.internal.density.sketch;

import java.io.Serial;

/** A density has more samples than its caller allowed, which knows what to say. */
public final class TooLarge extends RuntimeException {
  @Serial private static final long serialVersionUID = 1;
}
