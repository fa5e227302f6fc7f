package io.sparkpwl.testing;

import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;

/** Outside reference data, which a checkout may or may not have beside it. */
public final class SharedData {
  private SharedData() {}

  /** The file's path. Skips the calling test if it is absent. */
  public static Path file(String name) {
    Path path = Path.of(System.getProperty("pwl.sharedData", "../../shared/data"), name);
    assumeTrue(Files.exists(path), () -> "no reference data at " + path);
    return path.toAbsolutePath().normalize();
  }
}
