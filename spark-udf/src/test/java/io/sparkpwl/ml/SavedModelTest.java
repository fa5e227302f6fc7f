package io.sparkpwl.ml;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.testing.DirectDensity;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SavedModelTest {
  private static final Path VERSION_1 =
      Path.of(System.getProperty("pwl.root"), "spark-udf/src/test/resources/kde-model-v1");

  private final Frames frames = new Frames();

  @TempDir Path folder;

  /** The rows that the fixture was fitted to. */
  private Dataset<Row> rows() {
    return frames.values(
        "g, x, y, w",
        "('a', 0D, 0D, 1), ('a', 1, 2, 3), ('a', 1, 2, 1), (NULL, 5, 5, 2), ('bad', 1, 1, -1),"
            + " ('a', NULL, 0, 1)");
  }

  private KernelDensityModel fit() {
    return new KernelDensity()
        .setInputCols("x", "y")
        .setGroupCol("g")
        .setWeightCol("w")
        .setKernel("exponential")
        .setBandwidth(0.5, 2)
        .setTolerance(1e-7)
        .setHandleInvalid("skip")
        .fit(rows());
  }

  private void checkAsFitted(KernelDensityModel model) {
    assertThat(model.skippedGroups()).containsExactly("bad");
    assertThat(List.of(model.numRows(), model.numLeftOut())).containsExactly(4L, 1L);
    List<Row> scored = model.transform(rows()).collectAsList();
    double[] h = {0.5, 2};
    DirectDensity a =
        new DirectDensity(
            DensityKernel.EXPONENTIAL, h, new double[] {0, 0, 1, 2}, new double[] {1, 4});
    Frames.check(a, scored.subList(0, 3), 1e-7, 1, "x", "y");
    DirectDensity unnamed = new DirectDensity(DensityKernel.EXPONENTIAL, h, new double[] {5, 5});
    Frames.check(unnamed, scored.subList(3, 4), 1e-7, 1, "x", "y");
    assertThat(scored.get(4).<Double>getAs("density")).isNull();
  }

  @Test
  void readsFormatVersion1() {
    checkAsFitted(KernelDensityModel.load(VERSION_1.toString()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void loadsUnderAnotherBroadcastSize(boolean savedDistributed) throws IOException {
    frames.distributed(savedDistributed);
    KernelDensityModel model = fit();
    String path = folder.resolve("my model [1]").toString();
    model.save(path);
    frames.distributed(!savedDistributed);
    KernelDensityModel loaded = KernelDensityModel.load(path);
    assertThat(loaded.isDistributed()).isEqualTo(!savedDistributed);
    assertThat(loaded.uid()).isEqualTo(model.uid());
    checkAsFitted(loaded);
  }

  @Test
  void savesInsideAPipeline() throws IOException {
    double[] samples = Frames.normal(1, 60, 1);
    Dataset<Row> rows = frames.points(2, samples);
    PipelineStage[] stages = {
      new VectorAssembler().setInputCols(Frames.names(2)).setOutputCol("v"),
      new KernelDensity().setFeaturesCol("v").setBandwidth(0.7).setKernel("cauchy")
    };
    new Pipeline().setStages(stages).save(folder + "/pipeline");
    Pipeline.load(folder + "/pipeline").fit(rows).save(folder + "/model");
    List<Row> scored = PipelineModel.load(folder + "/model").transform(rows).collectAsList();
    DirectDensity exact = new DirectDensity(DensityKernel.CAUCHY, new double[] {0.7, 0.7}, samples);
    Frames.check(exact, scored, 1e-4, 1, Frames.names(2));
  }

  @Test
  void replacesAModelOnlyWhenAskedAndOnlyWithAWholeOne() throws IOException {
    String path = copyOfFixture().toString();
    KernelDensityModel other = new KernelDensity().setInputCols("x").fit(rows());
    assertThatIOException().isThrownBy(() -> other.save(path)).withMessageContaining("overwrite");

    frames.spark.conf().set("spark.sql.parquet.compression.codec", "lzo"); // Not installed.
    assertThatThrownBy(() -> other.write().overwrite().save(path)).hasStackTraceContaining("Lzo");
    frames.spark.conf().unset("spark.sql.parquet.compression.codec");
    checkAsFitted(KernelDensityModel.load(path));

    other.write().overwrite().save(path);
    assertThat(KernelDensityModel.load(path).getInputCols()).containsExactly("x");
    assertThat(folder.toFile().list()).containsExactly("model");
  }

  @ParameterizedTest
  @ValueSource(strings = {"metadata", "groups", "samples"})
  void aTruncatedOrMissingFileIsAClearError(String part) throws IOException {
    Path model = copyOfFixture();
    Path file;
    try (Stream<Path> files = Files.list(model.resolve(part))) {
      file = files.filter(f -> f.getFileName().toString().startsWith("part")).findAny().get();
    }
    byte[] bytes = Files.readAllBytes(file);
    for (int length : new int[] {bytes.length / 2, 0}) {
      Files.write(file, Arrays.copyOf(bytes, length));
      assertThatIllegalArgumentException()
          .isThrownBy(() -> KernelDensityModel.load(model.toString()))
          .withMessageContainingAll(model.toString(), "is damaged", part, "fit it again");
    }
    Files.delete(file);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensityModel.load(model.toString()))
        .withMessageContainingAll(model.toString(), part, "again");
  }

  @Test
  void aNewerModelOrAnotherClassIsAClearError() throws IOException {
    Path model = copyOfFixture();
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensity.load(model.toString()))
        .withMessageContaining("holds a io.sparkpwl.ml.KernelDensityModel");
    Path metadata = model.resolve("metadata/part-00000");
    Files.writeString(
        metadata, Files.readString(metadata).replace("\"formatVersion\":1", "\"formatVersion\":3"));
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensityModel.load(model.toString()))
        .withMessageContainingAll("format version 3", "Upgrade");
  }

  private Path copyOfFixture() throws IOException {
    FileUtils.copyDirectory(VERSION_1.toFile(), folder.resolve("model").toFile());
    return folder.resolve("model");
  }
}
