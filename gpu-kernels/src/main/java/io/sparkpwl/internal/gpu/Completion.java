package io.sparkpwl.internal.gpu;

import java.util.Arrays;
import java.util.Optional;

/** How columns.cu answers a row that is outside its table. The order is that of its own enum. */
public enum Completion {
  ERROR,
  NULL,
  CLAMP,
  GAUSS,
  CAUCHY,
  BESSELJ0,
  NORM_CDF,
  NORM_PPF,
  ERF;

  /** The twin of a constant of {@code Outside} or {@code BuiltIn}, if the device has one. */
  public static Optional<Completion> of(Enum<?> constant) {
    return Arrays.stream(values()).filter(twin -> twin.name().equals(constant.name())).findFirst();
  }
}
