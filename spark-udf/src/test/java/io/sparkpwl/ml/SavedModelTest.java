package io.sparkpwl.ml;

import static org.apache.spark.sql.functions.expr;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.save.StageReader;
import io.sparkpwl.internal.save.StagedWriter;
import io.sparkpwl.testing.DirectDensity;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.apache.commons.io.FileUtils;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.ml.Pipeline;
import org.apache.spark.ml.PipelineModel;
import org.apache.spark.ml.PipelineStage;
import org.apache.spark.ml.feature.VectorAssembler;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class SavedModelTest {
  private static final Path VERSION_1 =
      Path.of(System.getProperty("pwl.root"), "spark-udf/src/test/resources/kde-model-v1");

  private static final Path SEALED_VERSION_1 = VERSION_1.resolveSibling("kde-model-v1-sealed");
  private static final Path VERSION_2 = VERSION_1.resolveSibling("kde-model-v2");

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
    checkScores(model, rows());
  }

  private static void checkScores(KernelDensityModel model, Dataset<Row> rows) {
    assertThat(List.of(model.numRows(), model.numLeftOut())).containsExactly(4L, 1L);
    List<Row> scored = model.transform(rows).collectAsList();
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
    checkAsFitted(KernelDensityModel.load(SEALED_VERSION_1.toString()));
  }

  /** The fixture has one row, at (0, 1), for each of these times, and a bandwidth of 1. */
  @Test
  void findsTheAncientTimestampsOfAnEarlyModel() {
    KernelDensityModel model =
        KernelDensityModel.load(VERSION_1.resolveSibling("kde-model-v1-ancient").toString());
    frames.spark.conf().set("spark.sql.session.timeZone", "UTC");
    Dataset<Row> rows =
        frames.values(
            "g, x, y",
            "(TIMESTAMP'2024-01-01', 0, 1), (TIMESTAMP'0001-01-01', 0, 1), (TIMESTAMP'1500-06-01', 0, 1)");
    DirectDensity exact =
        new DirectDensity(DensityKernel.GAUSSIAN, new double[] {1, 1}, new double[] {0, 1});
    Frames.check(exact, model.transform(rows).drop("g").collectAsList(), 1e-4, 1, "x", "y");
  }

  @Test
  void readsFormatVersion2() {
    KernelDensityModel model = KernelDensityModel.load(VERSION_2.toString());
    assertThat(model.getGroupCols()).containsExactly("g", "day");
    assertThat(model.skippedGroups()).containsExactly("[\"bad\",\"2024-03-01\"]");
    checkScores(model, rows().withColumn("day", expr("DATE'2024-03-01'")));
  }

  /** The fixture has a row on each of 1 and 2 March 2024, at hours 23 and 2, in the group 7. */
  @Test
  void readsFormatVersion3() {
    KernelDensityModel model =
        KernelDensityModel.load(VERSION_1.resolveSibling("kde-model-v3").toString());
    Dataset<Row> query = frames.values("g, day, hour", "(7, DATE'2024-03-01', 0.5)");
    // The bandwidths are 2 and 1, the days start at 1 March, and the hours have a period of 24.
    double expected = (2 + 2 * Math.exp(-1 / 8.0)) * Math.exp(-1.5 * 1.5 / 2) / 2 / (4 * Math.PI);
    assertThat(model.transform(query).first().<Double>getAs("density"))
        .isCloseTo(expected, withinPercentage(0.01));
    assertThat(model.sample(1, 1).schema().toDDL()).isEqualTo("g INT,day DATE,hour DOUBLE");
  }

  @Test
  void writesTheOldestVersionThatHoldsTheStage() throws IOException {
    fit().save(folder + "/one");
    new KernelDensity().setGroupCols("a", "b").save(folder + "/several");
    assertThat(folder.resolve("one/metadata/part-00000")).content().contains("\"formatVersion\":1");
    assertThat(folder.resolve("several/metadata/part-00000"))
        .content()
        .contains("\"formatVersion\":2");
    new KernelDensity().setPeriods(24).save(folder + "/clock");
    new KernelDensity()
        .setInputCols("day")
        .fit(frames.values("day", "DATE'2024-03-01', DATE'2024-03-02'"))
        .save(folder + "/days");
    for (String stage : List.of("clock", "days")) {
      assertThat(folder.resolve(stage + "/metadata/part-00000"))
          .content()
          .contains("\"formatVersion\":3");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "kde-model-v1, ':\"exponential\",\"tolerance\":1.0E-7,\"groupKind', ':\"cauchy\",\"tolerance\":1.0E-7,\"groupKind'",
    "kde-model-v1, gaussian, cauchy",
    "kde-model-v1, '1.0E-7,\"weightCol', '0.1,\"weightCol'",
    "kde-model-v1, '[0.5,2.0]', '[0.5,3.0]'",
    "kde-model-v1, '\"frequency\":false', '\"frequency\":true'",
    "kde-model-v1-sealed, exponential, cauchy",
    "kde-model-v1-sealed, '\"x\",\"y\"', '\"y\",\"x\"'",
    "kde-model-v2, 1.0E-7, 0.1",
    "kde-model-v2, '\"seal\"', '\"other\"'"
  })
  void alteredMetadataIsAClearError(String fixture, String before, String after)
      throws IOException {
    FileUtils.copyDirectory(VERSION_1.resolveSibling(fixture).toFile(), folder.toFile());
    alter(folder, Pattern.quote(before), after);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensityModel.load(folder.toString()))
        .withMessageContainingAll("is damaged", "metadata");
  }

  @Test
  void anUnsealedModelsKernelMustBeThatOfItsRulesBandwidth() throws IOException {
    Path model = folder.resolve("model");
    new KernelDensity().setInputCols("x").setKernel("tophat").fit(rows()).save(model.toString());
    alter(model, ",\"seal\":\"\\w+\"", "");
    assertThat(KernelDensityModel.load(model.toString()).numRows()).isEqualTo(5);
    alter(model, "tophat", "cosine");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensityModel.load(model.toString()))
        .withMessageContaining("disagrees with its samples");
  }

  private static void alter(Path model, String pattern, String replacement) throws IOException {
    Path metadata = model.resolve("metadata/part-00000");
    assertThat(metadata).content().containsPattern(pattern);
    Files.writeString(metadata, Files.readString(metadata).replaceAll(pattern, replacement));
  }

  @Test
  void aPathThatExecutorsDoNotShareLosesNoModel() throws IOException {
    Path model = folder.resolve("on-the-driver/model");
    FileUtils.copyDirectory(VERSION_1.toFile(), model.toFile());
    frames.spark.conf().set("fs.unshared.impl", UnsharedFileSystem.class.getName());
    assertThatIOException()
        .isThrownBy(() -> fit().write().overwrite().save("unshared://" + model))
        .withMessageContainingAll("nothing was replaced", "all executors share");
    checkAsFitted(KernelDensityModel.load(model.toString()));
  }

  @ParameterizedTest
  @ValueSource(booleans = {false, true})
  void aConnectServerCanSetAModelAsideOnItsOwnDisk(boolean distributed) throws IOException {
    frames.distributed(distributed);
    KernelDensityModel model = fit();
    frames.spark.conf().set("fs.defaultFS", "absent:///");
    ((StagedWriter) model.write()).saveToLocal(folder.toString());
    KernelDensityModel back =
        ((StageReader<KernelDensityModel>) KernelDensityModel.read())
            .loadFromLocal(folder.toString());
    frames.spark.conf().unset("fs.defaultFS");
    assertThat(back.isDistributed()).isEqualTo(distributed);
    checkAsFitted(back);
  }

  @Test
  void aModelCanBeHeldInAClosure() {
    checkAsFitted(JavaBytes.read(JavaBytes.of(fit()), KernelDensityModel.class));
    frames.distributed(true);
    KernelDensityModel model = fit();
    JavaRDD<Long> numbers = frames.spark.range(1).toJavaRDD();
    assertThat(numbers.map(any -> model.numRows()).collect()).containsExactly(4L);
    KernelDensityModel copy = JavaBytes.read(JavaBytes.of(model), KernelDensityModel.class);
    assertThatThrownBy(() -> copy.transform(rows()).collect())
        .hasMessageContaining("save and load");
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
    alter(model, "formatVersion\":1", "formatVersion\":4");
    assertThatIllegalArgumentException()
        .isThrownBy(() -> KernelDensityModel.load(model.toString()))
        .withMessageContainingAll("format version 4", "Upgrade");
  }

  private Path copyOfFixture() throws IOException {
    FileUtils.copyDirectory(VERSION_1.toFile(), folder.resolve("model").toFile());
    return folder.resolve("model");
  }
}
