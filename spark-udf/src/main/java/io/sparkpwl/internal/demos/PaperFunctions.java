package io.sparkpwl.internal.demos;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.functions.BuiltIn;

/** For the accuracy notebook, since Py4J cannot make a method reference. */
public final class PaperFunctions {
  private PaperFunctions() {}

  /** A designer for the exact form of a built-in, such as {@code pwl_gauss}. */
  public static Designer designer(String name, double lo, double hi) {
    return Designer.of(BuiltIn.named(name).orElseThrow()::standard, lo, hi);
  }
}
