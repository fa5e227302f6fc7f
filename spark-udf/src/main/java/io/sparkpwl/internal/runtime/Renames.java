package io.sparkpwl.internal.runtime;

import java.io.IOException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;

/** Puts a finished output in its place, on any Hadoop file system. */
public final class Renames {
  private Renames() {}

  /**
   * What is at {@code target} waits at {@code aside}, and returns if the new output cannot move.
   */
  public static void replace(FileSystem files, Path fresh, Path target, Path aside)
      throws IOException {
    boolean replacing = files.exists(target);
    if (replacing) {
      rename(files, target, aside);
    }
    try {
      rename(files, fresh, target);
    } catch (IOException e) {
      if (replacing) {
        rename(files, aside, target);
      }
      throw e;
    }
    files.delete(aside, true);
  }

  private static void rename(FileSystem files, Path from, Path to) throws IOException {
    if (!files.rename(from, to)) {
      throw new IOException("Could not rename %s to %s.".formatted(from, to));
    }
  }
}
