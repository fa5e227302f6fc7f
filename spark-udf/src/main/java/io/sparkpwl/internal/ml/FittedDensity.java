package io.sparkpwl.internal.ml;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.lit;
import static org.apache.spark.sql.functions.udf;

import io.sparkpwl.internal.runtime.Settings;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.UUID;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.api.java.UDF2;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/** All that fitting produces: what a {@code KernelDensityModel} has beside its params. */
public final class FittedDensity {
  final FittedGroups fit;
  final SampleStore store;

  FittedDensity(FittedGroups fit, SampleStore store) {
    this.fit = fit;
    this.store = store;
  }

  /** Reads the rows twice: for their moments, and for the samples. */
  public static FittedDensity fit(Dataset<?> data, Recipe recipe) {
    if (data.isStreaming()) {
      throw new IllegalArgumentException(
          "A density cannot be fitted to a stream. Fit it to stored rows, and score the stream.");
    }
    TrainingRows rows = TrainingRows.of(data, recipe.inputs());
    recipe.requireDimensions(rows.layout().dimensions());
    FittedGroups fit =
        GroupFitter.fit(recipe, Census.take(rows), recipe.inputs().groupKind(data.schema()));
    return new FittedDensity(
        fit, SampleGatherer.gather(data.sparkSession(), fit, rows, fit.rows(), fit.facts.binned()));
  }

  /** Checks that the model can score with these columns, and returns the result's schema. */
  public StructType resultSchema(
      StructType schema, Inputs inputs, Outputs outputs, boolean leaveOneOut) {
    requireShape(inputs);
    outputs.requireDimensions(fit.dimensions());
    if (leaveOneOut && fit.facts.binned()) {
      throw new IllegalArgumentException(
          "This model holds bins in place of its rows, so it cannot leave one out."
              + " Fit it again with leaveOneOut set.");
    }
    if (leaveOneOut) {
      requireAsFitted("weightCol", inputs.weightCol(), fit.facts.weighted());
    }
    toScore(inputs, leaveOneOut).check(schema);
    if (!inputs.groupKind(schema).equals(fit.facts.groupKind())) {
      throw new IllegalArgumentException(
          "Column '%s' holds a %s, but the model's groups are each a %s. Cast it."
              .formatted(inputs.groupCol(), inputs.groupKind(schema), fit.facts.groupKind()));
    }
    return outputs.appendTo(schema);
  }

  private void requireShape(Inputs inputs) {
    if (!inputs.vector()) {
      inputs.requireLength(inputs.names().size(), fit.dimensions());
    }
    requireAsFitted("groupCol", inputs.groupCol(), fit.facts.grouped());
  }

  private static void requireAsFitted(String param, @Nullable String column, boolean fittedWith) {
    if (fittedWith != (column != null)) {
      throw new IllegalArgumentException(
          "The model was fitted %s a %s. %s it, or fit again."
              .formatted(fittedWith ? "with" : "without", param, fittedWith ? "Set" : "Unset"));
    }
  }

  private static Inputs toScore(Inputs inputs, boolean leaveOneOut) {
    String weightCol = leaveOneOut ? inputs.weightCol() : null;
    return new Inputs(inputs.names(), inputs.vector(), weightCol, inputs.groupCol());
  }

  public Dataset<Row> transform(
      Dataset<Row> rows, Inputs inputs, Outputs outputs, boolean leaveOneOut) {
    StructType result = resultSchema(rows.schema(), inputs, outputs, leaveOneOut);
    Inputs scored = toScore(inputs, leaveOneOut);
    List<Column> selected = scored.select(rows.schema());
    boolean oneNumber = fit.dimensions() == 1 && !inputs.vector();
    if (oneNumber && !leaveOneOut && !outputs.hasCdf() && !isDistributed()) {
      return scoreInPlace(rows, selected, outputs);
    }
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    selected.forEach(column -> columns.add(column.as(temporaryName())));
    Settings settings = new Settings(rows.sparkSession());
    return store.score(
        rows.select(columns.toArray(Column[]::new)),
        new Scoring(scored, outputs, leaveOneOut, settings.backend(), result));
  }

  /** On a line a batch gains nothing, and a function spares Spark an object for each row. */
  private Dataset<Row> scoreInPlace(Dataset<Row> rows, List<Column> selected, Outputs outputs) {
    PointScorer scorer = new PointScorer(store.broadcast(rows.sparkSession(), "Scoring"));
    UDF2<Object, Double, @Nullable Double> function =
        (group, x) -> x == null ? null : scorer.logDensity(group, new double[] {x});
    Column group = fit.facts.grouped() ? selected.get(1) : lit(0);
    String name = temporaryName();
    Column logDensity =
        udf(function, DataTypes.DoubleType).withName("pwl_kde").apply(group, selected.get(0));
    List<Column> columns = new ArrayList<>(List.of(col("*")));
    if (!outputs.density().isEmpty()) {
      // Spark's own exp is StrictMath's, which costs more than the lookup.
      UDF1<Double, @Nullable Double> exp = log -> log == null ? null : Math.exp(log);
      columns.add(
          udf(exp, DataTypes.DoubleType).withName("exp").apply(col(name)).as(outputs.density()));
    }
    if (!outputs.logDensity().isEmpty()) {
      columns.add(col(name).as(outputs.logDensity()));
    }
    return rows.select(col("*"), logDensity.as(name))
        .select(columns.toArray(Column[]::new))
        .drop(name);
  }

  private static String temporaryName() {
    return "pwl_" + UUID.randomUUID().toString().replace("-", "");
  }

  public void register(SparkSession spark, String name, Inputs inputs, boolean log) {
    requireShape(inputs);
    PointScorer scorer = new PointScorer(store.broadcast(spark, "A SQL function"));
    new DensityFunction(name, scorer, inputs, fit.dimensions(), log).register(spark);
  }

  /** The algorithm of the group with the most rows. */
  public String algorithm() {
    return algorithm(
        IntStream.range(0, groups())
            .boxed()
            .max(Comparator.comparingLong(group -> fit.groups.get(group).rows))
            .orElseThrow());
  }

  private String algorithm(int group) {
    return store.algorithm(group).name().toLowerCase(Locale.ROOT);
  }

  public boolean isDistributed() {
    return store instanceof DistributedStore;
  }

  public int dimensions() {
    return fit.dimensions();
  }

  public int groups() {
    return fit.groups.size();
  }

  public long rows() {
    return fit.rows();
  }

  public long leftOut() {
    return fit.facts.leftOut();
  }

  public @Nullable String[] skipped() {
    return fit.skipped.toArray(String[]::new);
  }

  public double[] bandwidths() {
    if (fit.facts.grouped()) {
      throw new IllegalStateException("Each group has its own bandwidth: see summary().");
    }
    return fit.groups.get(0).spec.bandwidths().clone();
  }

  public Dataset<Row> summary(SparkSession spark) {
    List<Row> rows = new ArrayList<>();
    for (Group group : fit.groups) {
      double[] bandwidths = group.spec.bandwidths();
      rows.add(
          RowFactory.create(
              group.key, group.rows, group.weight(), bandwidths, algorithm(rows.size())));
    }
    return spark.createDataFrame(
        rows,
        StructType.fromDDL(
            "group string, rows long, weight double, bandwidth array<double>, algorithm string"));
  }
}
