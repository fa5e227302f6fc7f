package io.sparkpwl.internal.cli.output;

import io.sparkpwl.internal.cli.paths.UserPaths;
import io.sparkpwl.internal.runtime.Renames;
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
      return new Path(stage, "new");
    }
  }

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
      // The earlier output waits outside the stage, so that no clean-up can take it.
      Renames.replace(
          output.files(), output.fresh(), output.target(), output.stage().suffix("-earlier"));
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
    if (!files.exists(target)) {
      return;
    }
    boolean isFolder = files.getFileStatus(target).isDirectory();
    if (isFolder && folder && files.listStatus(target).length == 0) {
      return;
    }
    if (isFolder && !(folder && writtenBySpark(files, target))) {
      throw new IllegalArgumentException(
          "%s already exists as a folder that is not an earlier output of this kind, so not even"
                  .formatted(path)
              + " --overwrite replaces it. Choose another path.");
    }
    if (!overwrite) {
      throw new IllegalArgumentException(
          "%s already exists. Add --overwrite to replace it, or choose another path."
              .formatted(path));
    }
  }

  /** Spark marks a folder of rows that it has written, and a saved model has its metadata. */
  private static boolean writtenBySpark(FileSystem files, Path folder) throws IOException {
    return files.exists(new Path(folder, "_SUCCESS"))
        || files.exists(new Path(folder, "metadata/part-00000"));
  }

  private static Path followLinks(java.nio.file.Path path) throws IOException {
    return new Path("file", null, (Files.exists(path) ? path.toRealPath() : path).toString());
  }

  private static boolean contains(Path folder, Path path) {
    return (path + "/").startsWith(folder + "/");
  }
}
