package io.sparkpwl.internal.save;

import io.sparkpwl.internal.model.FittedModel;
import java.util.function.BiFunction;
import java.util.function.Supplier;
import org.apache.spark.ml.util.MLReader;

/** Loads what a {@link StagedWriter} saved. */
public final class StageReader<T> extends MLReader<T> {
  private final Class<T> type;
  private final BiFunction<SavedStage, Supplier<FittedModel>, T> make;

  /** {@code make} asks for the fitted part only if the stage is a model. */
  public StageReader(Class<T> type, BiFunction<SavedStage, Supplier<FittedModel>, T> make) {
    this.type = type;
    this.make = make;
  }

  @Override
  public T load(String path) {
    SavedStage saved = SavedStage.read(sparkSession(), path, type);
    return make.apply(saved, () -> ModelFiles.read(saved));
  }

  /** From Spark 4.1 this overrides the method by which a Connect server takes a model back. */
  @SuppressWarnings("MissingOverride")
  public T loadFromLocal(String folder) {
    SavedStage saved = SavedStage.read(sparkSession(), DriverCopy.uriOf(folder), type);
    return make.apply(saved, () -> DriverCopy.read(sparkSession(), folder));
  }
}
