package io.sparkpwl.internal.inspect;

import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Extent;
import io.sparkpwl.internal.density.Quantiles;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.runtime.JavaBytes;
import io.sparkpwl.internal.score.OutputColumns;
import io.sparkpwl.internal.score.Score;
import io.sparkpwl.internal.score.Transform;
import java.util.HexFormat;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.function.Function;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.expressions.Window;
import org.apache.spark.sql.expressions.WindowSpec;
import org.apache.spark.sql.functions;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/** What a model can say of its own density. Each answer is made on the executors, by group. */
public final class Inspection {
  private static final String SCORE = "pwl_score";

  /** Scores are counted in this many steps to a tolerance, so that few need sorting. */
  private static final double STEPS = 16;

  private static final int MOST_GRID_POINTS = 100_000_000;
  private static final int ROWS_PER_TASK = 1 << 18;

  private final FittedModel model;
  private final PointFrames frames;
  private final InputColumns inputs;

  public Inspection(SparkSession spark, FittedModel model, InputColumns inputs) {
    Transform.requireShape(model.info(), inputs);
    this.model = model;
    this.inputs = inputs.withoutWeight();
    frames = new PointFrames(spark, model, this.inputs);
  }

  private JavaRDD<FittedModel.Part> parts() {
    return model.parts(frames.spark()).filter(part -> part.density() != null);
  }

  /** The group columns, and some numbers from each group's fit under this name. */
  public Dataset<Row> ofFits(Function<DensityFit, double[]> numbers, String name) {
    JavaRDD<Row> rows =
        parts()
            .filter(part -> part.first())
            .map(
                part ->
                    RowFactory.create(
                        part.key().textBytes(), numbers.call(part.requireDensity().fit())));
    return frames.presented(frames.points(rows).withColumnRenamed(PointFrames.POINT, name));
  }

  /** The group columns, and {@code quantile}. */
  public Dataset<Row> quantiles(double p) {
    Quantiles.requireProbability(p);
    if (model.info().dimensions() != 1) {
      throw new IllegalArgumentException(
          "A quantile needs one dimension, but there are %d. Use level, or fit one column."
              .formatted(model.info().dimensions()));
    }
    Dataset<Row> groups =
        frames.points(
            parts()
                .filter(part -> part.first())
                .map(part -> RowFactory.create(part.key().textBytes(), new double[] {p})));
    Transform.Request request =
        new Transform.Request(List.of(Score.QUANTILE), List.of(SCORE), false, false);
    return frames.presented(
        frames
            .scored(groups, asArray(null), request)
            .select(col(PointFrames.KEY), col(SCORE).as("quantile")));
  }

  private static InputColumns asArray(@Nullable String weight) {
    return new InputColumns(List.of(PointFrames.POINT), true, weight, List.of());
  }

  /** The group columns, and {@code level}. */
  public Dataset<Row> levels(double mass, boolean leaveOneOut) {
    if (!(mass >= 0 && mass <= 1)) {
      throw new IllegalArgumentException(
          "A level needs a mass from 0 to 1, but it is " + mass + ".");
    }
    Transform.requireRows(model.info(), leaveOneOut);
    Dataset<Row> samples =
        frames.keyed(
            parts().flatMap(Inspection::samplesWithOwnWeights),
            "%s double, %s array<double>, own double"
                .formatted(PointFrames.WEIGHT, PointFrames.POINT));
    if (!(model instanceof DistributedModel) && model.info().totals().rows() > ROWS_PER_TASK) {
      samples = samples.repartition(col(PointFrames.POINT));
    }

    Column weight = col(PointFrames.WEIGHT);
    Dataset<Row> scored =
        frames.scored(
            samples,
            asArray(leaveOneOut ? "own" : null),
            new Transform.Request(List.of(Score.LOG_DENSITY), List.of(SCORE), leaveOneOut, true));
    double step = model.info().totals().largest().tolerance() / STEPS;
    WindowSpec group = Window.partitionBy(PointFrames.KEY);
    return frames.presented(
        scored
            .groupBy(col(PointFrames.KEY), functions.rint(col(SCORE).divide(step)))
            .agg(functions.min(SCORE).as(SCORE), functions.sum(weight).as(PointFrames.WEIGHT))
            .withColumn("above", functions.sum(weight).over(group.orderBy(col(SCORE).desc())))
            .withColumn("all", functions.sum(weight).over(group))
            .withColumn("least", functions.min(SCORE).over(group))
            .where(
                col(SCORE)
                    .equalTo(col("least"))
                    .or(col("above").geq(col("all").multiply(mass == 1 ? 2 : mass * (1 - 1e-12)))))
            .groupBy(PointFrames.KEY)
            .agg(functions.exp(functions.max(SCORE)).as("level")));
  }

  /** Equal rows share a sample, from which no more than one row's weight is to be left out. */
  private static Iterator<Row> samplesWithOwnWeights(FittedModel.Part part) {
    double heaviest = part.requireDensity().fit().weights().heaviest();
    return part.sampleRows()
        .map(
            row ->
                RowFactory.create(
                    row.get(0), row.get(1), row.get(2), Math.min(row.getDouble(1), heaviest)))
        .iterator();
  }

  /** The group columns and the input columns, with {@code n} rows for each group. */
  public Dataset<Row> draws(long n, long seed) {
    if (n < 0 || n > PartDraws.MOST_DRAWS) {
      throw new IllegalArgumentException(
          "A sample needs from 0 to %d draws, but was given %d."
              .formatted(PartDraws.MOST_DRAWS, n));
    }
    JavaRDD<FittedModel.Part> parts = parts();
    double perPartition =
        (double) n * (double) model.info().totals().groups() / parts.getNumPartitions();
    int slices = (int) Math.max(1, Math.min(1 << 10, perPartition / (8 * ROWS_PER_TASK)));
    JavaRDD<Row> rows =
        IntStream.range(0, slices)
            .mapToObj(slice -> parts.flatMap(new PartDraws(n, seed, slice, slices)::of))
            .reduce(JavaRDD::union)
            .orElseThrow();
    return frames.presented(frames.withInputs(frames.points(rows), true));
  }

  /** The group columns, the input columns and the outputs, with a grid for each group. */
  public Dataset<Row> grid(int n, OutputColumns outputs) {
    int dimensions = model.info().dimensions();
    Extent.requireGrid(n, dimensions, MOST_GRID_POINTS);
    outputs.requireDimensions(dimensions);
    JavaRDD<Row> rows =
        parts()
            .mapToPair(
                part ->
                    new Tuple2<>(hex(part.key()), JavaBytes.of(new Extent(part.requireDensity()))))
            .reduceByKey(
                (a, b) ->
                    JavaBytes.of(
                        JavaBytes.read(a, Extent.class).merge(JavaBytes.read(b, Extent.class))),
                (int)
                    Math.min(
                        model.info().totals().groups(),
                        frames.spark().sparkContext().defaultParallelism()))
            .flatMap(
                group -> {
                  byte[] key =
                      group._1().isEmpty()
                          ? null
                          : HexFormat.of().parseHex(group._1().substring(1));
                  return JavaBytes.read(group._2(), Extent.class)
                      .grid(n)
                      .map(point -> RowFactory.create(key, point))
                      .iterator();
                });
    Dataset<Row> points = frames.withInputs(frames.points(rows), false);
    outputs.appendTo(frames.presented(points).schema());
    return frames.presented(frames.scored(points, inputs, outputs.request(false)));
  }

  /** A key as a string, which Spark can hash and serialize. */
  private static String hex(GroupKey key) {
    byte[] text = key.textBytes();
    return text == null ? "" : "x" + HexFormat.of().formatHex(text);
  }
}
