package io.sparkpwl.internal.runtime;

import static java.nio.file.StandardCopyOption.ATOMIC_MOVE;

import java.io.File;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.AtomicMoveNotSupportedException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import org.apache.hadoop.fs.FileAlreadyExistsException;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.FileUtil;
import org.apache.hadoop.fs.Options;
import org.apache.hadoop.fs.Path;
import org.apache.hadoop.fs.PathIsNotEmptyDirectoryException;

/**
 * Puts a finished output in its place, on any Hadoop file system, while others may race for that
 * place. {@link FileSystem#rename} will not do: it moves into a folder that is there, and locally
 * it replaces a file. The output's name must be unique, for that tells where it went.
 */
public final class Renames {
  /** An attempt is lost only to another writer's rename. */
  private static final int ATTEMPTS = 100;

  /** A rename that moved nothing, perhaps because another writer came first. */
  @SuppressWarnings("serial")
  private static final class NotMoved extends IOException {
    NotMoved(Path from, Path to, IOException cause) {
      super("Could not rename %s to %s: %s".formatted(from, to, cause.getMessage()), cause);
    }
  }

  private Renames() {}

  /** Only an empty folder gives way. Of writers that race, one succeeds. */
  public static void create(FileSystem files, Path fresh, Path target) throws IOException {
    try {
      if (!isLocal(files) && isFolder(files, fresh)) {
        deleteEmptyFolder(files, target); // As the system's own rename does.
      }
      claim(files, fresh, target);
    } catch (NotMoved e) {
      if (!files.exists(target)) {
        throw e;
      }
      throw new IOException(
          "%s already exists: another writer has just made it. Overwrite it, or choose another path."
              .formatted(target),
          e);
    }
  }

  /**
   * What is at {@code target} waits at {@code aside}, and returns if the new output cannot move. Of
   * writers that race, the last one's output stays.
   */
  public static void replace(FileSystem files, Path fresh, Path target, Path aside)
      throws IOException {
    try {
      displace(files, fresh, target, aside);
    } catch (IOException failure) {
      restore(files, aside, target, failure);
      throw failure;
    }
    files.delete(aside, true);
  }

  private static void displace(FileSystem files, Path fresh, Path target, Path aside)
      throws IOException {
    for (int attempt = 1; ; attempt++) {
      try {
        if (files.exists(target)) {
          files.delete(aside, true); // From a lost attempt, and older than what is at the target.
          move(files, target, aside);
        }
        claim(files, fresh, target);
        return;
      } catch (NotMoved e) {
        if (attempt == ATTEMPTS) {
          throw e;
        }
      }
    }
  }

  private static void restore(FileSystem files, Path aside, Path target, IOException failure)
      throws IOException {
    try {
      if (files.exists(aside)) {
        claim(files, aside, target);
      }
    } catch (IOException e) {
      failure.addSuppressed(e);
      throw new IOException(
          "Could not replace %s, nor put back what was there. Look for it at %s."
              .formatted(target, aside),
          failure);
    }
  }

  /** Moves what is ours alone to a place that must be free. */
  private static void claim(FileSystem files, Path from, Path to) throws IOException {
    if (!isLocal(files)) {
      claimRemote(files, from, to);
    } else if (Files.isDirectory(local(from))) {
      move(files, from, to);
    } else {
      claimLocalFile(from, to);
    }
  }

  /** The system's rename would replace a file, but a link never does. */
  private static void claimLocalFile(Path from, Path to) throws IOException {
    try {
      try {
        Files.createLink(local(to), local(from));
      } catch (java.nio.file.FileAlreadyExistsException taken) {
        throw taken;
      } catch (FileSystemException | UnsupportedOperationException noLinks) {
        Files.move(local(from), local(to));
      }
    } catch (FileSystemException e) {
      throw new NotMoved(from, to, e);
    }
    Files.deleteIfExists(local(from));
  }

  /** HDFS refuses a taken place atomically. Others look first, and may then still move into it. */
  private static void claimRemote(FileSystem files, Path from, Path to) throws IOException {
    move(files, from, to);
    Path nested = new Path(to, from.getName());
    if (isFolder(files, to) && files.exists(nested)) {
      move(files, nested, from);
      throw new NotMoved(from, to, new FileAlreadyExistsException("it already exists"));
    }
  }

  private static void move(FileSystem files, Path from, Path to) throws IOException {
    try {
      if (!isLocal(files) || !movedAtomically(from, to)) {
        FileUtil.rename(files, from, to, Options.Rename.NONE);
      }
    } catch (FileSystemException | FileAlreadyExistsException e) {
      throw new NotMoved(from, to, e);
    } catch (FileNotFoundException e) {
      // A store that renames by copying may also say this half way through.
      throw files.exists(to) ? e : new NotMoved(from, to, e);
    }
  }

  private static boolean movedAtomically(Path from, Path to) throws IOException {
    try {
      Files.move(local(from), local(to), ATOMIC_MOVE);
      return true;
    } catch (AtomicMoveNotSupportedException e) {
      return false; // As for a folder in a container's image, which Hadoop then copies.
    }
  }

  private static void deleteEmptyFolder(FileSystem files, Path path) throws IOException {
    try {
      if (isFolder(files, path) && files.listStatus(path).length == 0) {
        files.delete(path, false);
      }
    } catch (FileNotFoundException | PathIsNotEmptyDirectoryException anotherWriterCameFirst) {
      // The rename that follows decides.
    }
  }

  private static boolean isFolder(FileSystem files, Path path) throws IOException {
    try {
      return files.getFileStatus(path).isDirectory();
    } catch (FileNotFoundException e) {
      return false;
    }
  }

  private static boolean isLocal(FileSystem files) {
    return "file".equals(files.getUri().getScheme());
  }

  private static java.nio.file.Path local(Path path) {
    return new File(path.toUri().getPath()).toPath();
  }
}
