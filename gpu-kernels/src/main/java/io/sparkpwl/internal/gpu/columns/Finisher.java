package io.sparkpwl.internal.gpu.columns;

import java.util.List;

/** A call's own code, on the host. */
public interface Finisher {
  /** Gives each valid row of {@code results} its double, or makes it NULL. It may throw. */
  void finish(List<Slice> inputs, Slice results);
}
