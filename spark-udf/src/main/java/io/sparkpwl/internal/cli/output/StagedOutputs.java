package io.sparkpwl.internal.cli.output;

import io.sparkpwl.internal.cli.paths.UserPaths;
import io.sparkpwl.internal.runtime.Renames;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.LocalFileSystem;
import org.apache.hadoop.fs.Path;

/**
 * A run's outputs, on any Hadoop file system. Each is written in a hidden folder beside its place
 * and renamed into it by {@link #commit}, so a failed run leaves earlier outputs whole.
 */
public final class StagedOutputs implements AutoCloseable {
  private record Output(FileSystem files, Path target, Path stage, boolean folder) {
    Path fresh() {
      return new Path(stage, "new" + stage.getName()); // Renames needs a unique name.
    }
  }

  private enum Occupant {
    NONE,
    REPLACEABLE,
    OTHER_FOLDER
  }

  private static final int LOOKS = 5;

  /** As many as Linux follows. */
  private static final int MAX_LINKS = 40;

  private final Configuration hadoop;
  private final boolean overwrite;
  private final Map<String, Output> outputs = new LinkedHashMap<>();

  public StagedOutputs(Configuration hadoop, boolean overwrite) {
    this.hadoop = hadoop;
    this.overwrite = overwrite;
  }

  /** Claims a path for a file or a folder, or says now why it cannot be written. */
  public void reserve(String path, boolean folder) throws IOException {
    Path target = UserPaths.parse(path);
    FileSystem files = target.getFileSystem(hadoop);
    target = files.makeQualified(target);
    if (files instanceof LocalFileSystem local) {
      target = files.makeQualified(followLinks(local.pathToFile(target).toPath()));
      files = local.getRaw(); // Writes no .crc files.
    }
    for (Output other : outputs.values()) {
      if (contains(other.target(), target) || contains(target, other.target())) {
        throw new IllegalArgumentException(
            "Two outputs would both be written to %s. Give each its own path.".formatted(path));
      }
    }
    requireReplaceable(path, files, target, folder);
    Path stage = new Path(target.getParent(), ".pwl-" + UUID.randomUUID());
    try {
      if (!files.mkdirs(stage)) {
        throw new IOException("no folder can be made there");
      }
    } catch (IOException e) {
      throw new IOException("Cannot write %s: %s.".formatted(path, e.getMessage()), e);
    }
    files.deleteOnExit(stage); // For an interrupted run, which never reaches close().
    outputs.put(path, new Output(files, target, stage, folder));
  }

  /** Opens the file that was reserved as {@code path}. */
  public OutputStream create(String path) throws IOException {
    Output output = Objects.requireNonNull(outputs.get(path));
    return output.files().create(output.fresh());
  }

  /** Where Spark should write the folder that was reserved as {@code path}. */
  public String stagedFolder(String path) {
    return Objects.requireNonNull(outputs.get(path)).fresh().toString();
  }

  /** Moves every output into place. */
  public void commit() throws IOException {
    for (Map.Entry<String, Output> entry : outputs.entrySet()) {
      // Again, since something may have appeared there during a long run.
      Output output = entry.getValue();
      requireReplaceable(entry.getKey(), output.files(), output.target(), output.folder());
    }
    for (Output output : outputs.values()) {
      if (overwrite) {
        // The earlier output waits outside the stage, so that no clean-up can take it.
        Renames.replace(
            output.files(), output.fresh(), output.target(), output.stage().suffix("-earlier"));
      } else {
        Renames.create(output.files(), output.fresh(), output.target());
      }
    }
  }

  @Override
  public void close() throws IOException {
    for (Output output : outputs.values()) {
      output.files().delete(output.stage(), true);
    }
  }

  private void requireReplaceable(String path, FileSystem files, Path target, boolean folder)
      throws IOException {
    Occupant occupant = occupant(files, target, folder);
    if (occupant == Occupant.OTHER_FOLDER) {
      throw new IllegalArgumentException(
          "%s already exists as a folder that is not an earlier output of this kind, so not even"
                  .formatted(path)
              + " --overwrite replaces it. Choose another path.");
    }
    if (occupant == Occupant.REPLACEABLE && !overwrite) {
      throw new IllegalArgumentException(
          "%s already exists. Add --overwrite to replace it, or choose another path."
              .formatted(path));
    }
  }

  /** An output that another run replaces just as we look seems unmarked, or unreadable. */
  private static Occupant occupant(FileSystem files, Path target, boolean folder)
      throws IOException {
    for (int looks = 1; looks < LOOKS; looks++) {
      try {
        Occupant seen = look(files, target, folder);
        if (seen != Occupant.OTHER_FOLDER) {
          return seen;
        }
      } catch (IOException e) {
        // The last look reports an error that lasts.
      }
    }
    return look(files, target, folder);
  }

  private static Occupant look(FileSystem files, Path target, boolean folder) throws IOException {
    try {
      if (!files.getFileStatus(target).isDirectory() || (folder && writtenBySpark(files, target))) {
        return Occupant.REPLACEABLE;
      }
      return folder && files.listStatus(target).length == 0 ? Occupant.NONE : Occupant.OTHER_FOLDER;
    } catch (FileNotFoundException e) {
      return Occupant.NONE;
    }
  }

  /** Spark marks a folder of rows that it has written, and a saved model has its metadata. */
  private static boolean writtenBySpark(FileSystem files, Path folder) throws IOException {
    return files.exists(new Path(folder, "_SUCCESS"))
        || files.exists(new Path(folder, "metadata/part-00000"));
  }

  /** Needs nothing at the link's end, where another run may be replacing the output. */
  private static Path followLinks(java.nio.file.Path path) throws IOException {
    java.nio.file.Path end = path;
    for (int links = 0; Files.isSymbolicLink(end); links++) {
      if (links == MAX_LINKS) {
        throw new IOException(
            "Cannot write %s: its links form a loop. Choose another path.".formatted(path));
      }
      end = end.resolveSibling(Files.readSymbolicLink(end));
    }
    return new Path("file", null, inRealFolder(end).toString());
  }

  private static java.nio.file.Path inRealFolder(java.nio.file.Path path) throws IOException {
    java.nio.file.Path parent = path.getParent();
    return parent != null && Files.exists(parent)
        ? parent.toRealPath().resolve(path.getFileName())
        : path;
  }

  private static boolean contains(Path folder, Path path) {
    return (path + "/").startsWith(folder + "/");
  }
}
