package io.sparkpwl.internal.cli.paths;

import java.nio.file.Files;
import org.apache.hadoop.fs.Path;

/** Paths as users type them, for inputs and outputs alike. */
public final class UserPaths {
  private UserPaths() {}

  public static Path parse(String text) {
    if (text.isEmpty()) {
      throw new IllegalArgumentException("A path is empty. Is a shell variable unset?");
    }
    if (text.substring(text.lastIndexOf('/') + 1).contains(":")) {
      throw new IllegalArgumentException(
          "%s has a colon in its name, which Hadoop's file systems refuse. Rename it."
              .formatted(text));
    }
    if (text.matches("[a-zA-Z][\\w+.-]*:/.*")) {
      return new Path(text);
    }
    // A shell leaves the tilde in NAME=~/file as it is.
    String local =
        text.startsWith("~/") ? System.getProperty("user.home") + text.substring(1) : text;
    java.nio.file.Path file = java.nio.file.Path.of(local);
    if (Files.exists(file) && !Files.isRegularFile(file) && !Files.isDirectory(file)) {
      throw new IllegalArgumentException(
          "%s is a pipe or a device, which Spark cannot use. Give the path of a file."
              .formatted(text));
    }
    return new Path(null, null, local);
  }
}
