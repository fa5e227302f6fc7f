package io.sparkpwl.internal.cli;

import io.sparkpwl.internal.cli.input.InputFiles;
import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.output.StagedOutputs;
import io.sparkpwl.internal.cli.paths.UserPaths;
import io.sparkpwl.internal.picture.PictureMaker;
import io.sparkpwl.ml.KernelDensity;
import io.sparkpwl.ml.KernelDensityModel;
import io.sparkpwl.ml.KernelDensityParams;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.stream.Collectors;
import org.apache.spark.ml.param.Param;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "kde", description = "Fit a kernel density estimate, and score rows or draw it.")
final class KdeCommand implements Callable<Integer> {
  @Option(names = "--train", paramLabel = "PATH", description = "The rows to fit on.")
  @Nullable String train;

  @Option(
      names = "--model",
      paramLabel = "DIR",
      description = "A saved model, in place of --train.")
  @Nullable String modelFolder;

  @Option(names = "--columns", paramLabel = "A[,B...]", description = "The numeric columns.")
  List<String> columns = new ArrayList<>();

  @Option(
      names = "--score",
      paramLabel = "PATH",
      description = "The rows to score. Default: --train.")
  @Nullable String score;

  @Option(names = "--weight", paramLabel = "COL", description = "The column of weights.")
  @Nullable String weight;

  @Option(
      names = "--group",
      paramLabel = "COL",
      description = "Fit one model for each of its values. Repeat it for several columns.")
  List<String> groups = new ArrayList<>();

  @Option(
      names = "--leave-one-out",
      description = "Score training rows without their own contribution.")
  boolean leaveOneOut;

  @Option(names = "--density-col", paramLabel = "NAME", description = "Default: density.")
  @Nullable String densityCol;

  @Option(names = "--log-density-col", paramLabel = "NAME", description = "Default: log_density.")
  @Nullable String logDensityCol;

  @Option(names = "--cdf-col", paramLabel = "NAME", description = "Add the cdf, for one column.")
  @Nullable String cdfCol;

  @Option(
      names = "--grid",
      paramLabel = "N",
      description = "Score N points along each column, in place of rows.")
  @Nullable Integer grid;

  @Option(names = "--save", paramLabel = "DIR", description = "Save the model, for --model.")
  @Nullable String save;

  @Mixin FitOptions fitOptions = new FitOptions();
  @Mixin PlotOptions plotOptions = new PlotOptions();
  @Mixin SparkOptions sparkOptions = new SparkOptions();
  @Mixin ReadOptions readOptions = new ReadOptions();
  @Mixin ResultOptions results = new ResultOptions();
  @Mixin Console console = new Console();

  @Override
  public Integer call() throws IOException {
    checkOptions();
    PlotOptions.Plot plot = plotOptions.checked(console);
    SparkSession spark = sparkOptions.start();
    InputFiles files = new InputFiles(spark, readOptions.values, console::warn);
    try (StagedOutputs outputs = results.reserve(spark.sessionState().newHadoopConf())) {
      if (save != null) {
        outputs.reserve(save, true);
      }
      if (plot != null) {
        outputs.reserve(plot.path(), false);
      }
      KernelDensityParams stage =
          modelFolder != null
              ? KernelDensityModel.load(UserPaths.parse(modelFolder).toString())
              : fitOptions.estimator();
      setOutputs(stage);
      InputTable scored =
          grid != null || onlyPlots()
              ? null
              : files.readInOrder(Objects.requireNonNull(score != null ? score : train));
      if (scored != null) {
        bind(stage, scored, leaveOneOut); // So that a mistake in it shows before a long fit.
      }
      KernelDensityModel model =
          stage instanceof KernelDensity estimator
              ? fit(
                  estimator,
                  score == null && scored != null
                      ? scored
                      : files.read(Objects.requireNonNull(train)))
              : (KernelDensityModel) stage;
      if (save != null) {
        model.save(outputs.stagedFolder(save));
      }
      if (plot != null) {
        plot.draw(model, spark, outputs, console);
      }
      if (scored != null) {
        results.write(model.transform(bind(model, scored, leaveOneOut)), outputs, console);
      } else if (grid != null) {
        results.write(model.grid(grid), outputs, console);
      }
      outputs.commit();
    }
    return ExitCode.OK;
  }

  /** Whether there is a plot, and no option asks for rows. */
  private boolean onlyPlots() {
    return plotOptions.path != null
        && score == null
        && grid == null
        && !leaveOneOut
        && cdfCol == null
        && results.path == null
        && results.format == null;
  }

  private void checkOptions() {
    if ((train == null) == (modelFolder == null)) {
      throw console.misuse("Give exactly one of --train and --model.");
    }
    if (train != null && columns.isEmpty()) {
      throw console.misuse("--train needs --columns.");
    }
    if (modelFolder != null && score == null && grid == null && !onlyPlots()) {
      throw console.misuse("--model needs --score, the rows to score, or --grid; or only --plot.");
    }
    if (grid != null && (score != null || leaveOneOut)) {
      throw console.misuse(
          "--grid scores points of its own. Drop it, or drop --score and --leave-one-out.");
    }
    if (modelFolder != null && fitOptions.anyGiven()) {
      throw console.misuse(
          "A saved model keeps its bandwidth, kernel and other settings. To change one, fit it"
              + " again with --train.");
    }
  }

  private void setOutputs(KernelDensityParams stage) {
    stage.set(stage.leaveOneOut(), (Object) leaveOneOut);
    Optional.ofNullable(densityCol).ifPresent(name -> stage.set(stage.densityCol(), name));
    Optional.ofNullable(logDensityCol).ifPresent(name -> stage.set(stage.logDensityCol(), name));
    Optional.ofNullable(cdfCol).ifPresent(name -> stage.set(stage.cdfCol(), name));
  }

  private KernelDensityModel fit(KernelDensity estimator, InputTable training) {
    Dataset<Row> rows = bind(estimator, training, true);
    if (plotOptions.path != null) {
      PictureMaker.requireDimensions(estimator.getInputCols().length);
    }
    KernelDensityModel model = estimator.fit(rows);
    String widths =
        estimator.isSet(estimator.groupCol()) || estimator.isSet(estimator.groupCols())
            ? "%d groups".formatted(model.numGroups())
            : Arrays.stream(model.fittedBandwidth())
                .mapToObj(String::valueOf)
                .collect(Collectors.joining(",", "bandwidth ", ""));
    console.note(
        "fitted %d rows; %s; algorithm %s.".formatted(model.numRows(), widths, model.algorithm()));
    return model;
  }

  /**
   * Points a stage at a table's own spelling of its columns, and gives the rows with those columns
   * as numbers. A name from the command line comes before one that a saved model has.
   */
  private Dataset<Row> bind(KernelDensityParams stage, InputTable table, boolean needsWeights) {
    List<String> numeric = new ArrayList<>();
    if (!columns.isEmpty()) {
      columns.forEach(list -> numeric.addAll(table.columns(list)));
    } else if (stage.isSet(stage.inputCols())) {
      Arrays.stream(stage.getOrDefault(stage.inputCols())).map(table::column).forEach(numeric::add);
    }
    if (!numeric.isEmpty()) {
      stage.clear(stage.featuresCol());
      stage.set(stage.inputCols(), numeric.toArray(String[]::new));
    }
    bindGroups(stage, table);
    if (needsWeights) {
      bindColumn(stage, stage.weightCol(), weight, table).ifPresent(numeric::add);
    }
    return table.withNumbers(numeric);
  }

  private void bindGroups(KernelDensityParams stage, InputTable table) {
    List<String> names =
        groups.isEmpty() && stage.isSet(stage.groupCols()) ? List.of(stage.getGroupCols()) : groups;
    stage.clear(stage.groupCols());
    if (names.size() > 1) {
      stage.clear(stage.groupCol());
      stage.set(stage.groupCols(), names.stream().map(table::column).toArray(String[]::new));
    } else {
      bindColumn(stage, stage.groupCol(), names.isEmpty() ? null : names.get(0), table);
    }
  }

  private static Optional<String> bindColumn(
      KernelDensityParams stage, Param<String> param, @Nullable String given, InputTable table) {
    String name = given == null && stage.isSet(param) ? stage.getOrDefault(param) : given;
    Optional<String> column =
        Optional.ofNullable(name).filter(n -> !n.isEmpty()).map(table::column);
    column.ifPresent(found -> stage.set(param, found));
    return column;
  }
}
