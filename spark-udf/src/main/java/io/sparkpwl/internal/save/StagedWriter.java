package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.runtime.Renames;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.UUID;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Params;
import org.apache.spark.ml.util.MLWriter;
import org.jspecify.annotations.Nullable;

/**
 * Saves an estimator or a model beside its path and then renames it into place. Spark's own writer
 * deletes the earlier copy first, and so loses it if the save fails.
 */
public final class StagedWriter extends MLWriter {
  private final Params stage;
  private final @Nullable FittedModel model;

  /** {@code model} is null for an estimator. */
  public StagedWriter(Params stage, @Nullable FittedModel model) {
    this.stage = stage;
    this.model = model;
  }

  @Override
  public void save(String path) throws IOException {
    FileSystem files = new Path(path).getFileSystem(SavedStage.hadoop(sparkSession()));
    Path target = files.makeQualified(new Path(path));
    if (!shouldOverwrite() && files.exists(target)) {
      throw new IOException(
          "Path %s already exists. To overwrite it, use write().overwrite().save(path)."
              .formatted(target));
    }
    Path staged = target.suffix(".saving-" + UUID.randomUUID());
    try {
      saveImpl(staged.toString());
      if (shouldOverwrite()) {
        Renames.replace(files, staged, target, target.suffix(".earlier-" + UUID.randomUUID()));
      } else {
        Renames.create(files, staged, target);
      }
    } catch (UncheckedIOException e) {
      throw e.getCause();
    } finally {
      files.delete(staged, true);
    }
  }

  @Override
  public void saveImpl(String path) {
    ObjectNode metadata = SavedStage.describe(sparkSession(), stage);
    if (model != null) {
      ModelFiles.write(sparkSession(), new Path(path), model, metadata);
    }
    SavedStage.write(sparkSession(), new Path(path), metadata);
  }

  /** From Spark 4.1 this overrides the method by which a Connect server sets a model aside. */
  @SuppressWarnings("MissingOverride")
  public void saveToLocal(String folder) throws IOException {
    Path local = new Path(DriverCopy.uriOf(folder));
    SavedStage.write(sparkSession(), local, SavedStage.describe(sparkSession(), stage));
    if (model != null) {
      DriverCopy.write(model, folder);
    }
  }
}
