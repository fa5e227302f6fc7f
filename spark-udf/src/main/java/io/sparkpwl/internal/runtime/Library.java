package io.sparkpwl.internal.runtime;

/** Facts about this build. */
public final class Library {
  /** A test keeps it equal to the version in pom.xml. */
  public static final String VERSION = "0.1.0";

  private Library() {}
}
