package io.sparkpwl.internal.shim;

/** What this jar was compiled against. */
public final class BuildTarget {
  public static final String SCALA = "2.12";

  private BuildTarget() {}
}
