package io.sparkpwl.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;

/** A session for each test, whose queries run on executors and are not folded on the driver. */
public abstract class SqlTest {
  private static final Map<String, String> ROW_PATH =
      Map.of(
          "spark.pwl.internal.cpuPath", "row",
          "spark.sql.codegen.wholeStage", "true",
          "spark.sql.codegen.factoryMode", "CODEGEN_ONLY");
  private static final List<Map<String, String>> OTHER_PATHS =
      List.of(
          Map.of("spark.pwl.internal.cpuPath", "simd"),
          Map.of("spark.sql.codegen.wholeStage", "false"),
          Map.of(
              "spark.sql.codegen.wholeStage",
              "false",
              "spark.sql.codegen.factoryMode",
              "NO_CODEGEN"));

  protected final SparkSession spark = TestSpark.newSession();

  protected SqlTest() {
    spark
        .conf()
        .set(
            "spark.sql.optimizer.excludedRules",
            "org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation");
    spark.conf().set("spark.sql.leafNodeDefaultParallelism", "1");
  }

  /** Makes the view {@code t}, with the one DOUBLE column {@code x}. */
  protected final void givenX(Double... x) {
    givenRows("x DOUBLE", Arrays.stream(x).map(value -> RowFactory.create(value)).toList());
  }

  protected final void givenRows(String schema, List<Row> rows) {
    spark.createDataFrame(rows, StructType.fromDDL(schema)).createOrReplaceTempView("t");
  }

  /** The rows, which generated, batched and interpreted evaluation must give bit for bit. */
  protected final List<Row> rowsOnEveryPath(String query) {
    List<List<Row>> others = new ArrayList<>();
    for (Map<String, String> path : OTHER_PATHS) {
      ROW_PATH.forEach(spark.conf()::set);
      path.forEach(spark.conf()::set);
      others.add(spark.sql(query).collectAsList());
    }
    ROW_PATH.forEach(spark.conf()::set);
    List<Row> rows = spark.sql(query).collectAsList();
    // As text, since Row.equals does not tell -0.0 from 0.0.
    others.forEach(other -> assertThat(other.toString()).isEqualTo(rows.toString()));
    return rows;
  }

  protected final List<Double> onEveryPath(String query) {
    return rowsOnEveryPath(query).stream().map(row -> (Double) row.get(0)).toList();
  }

  protected final double number(String query) {
    return spark.sql(query).first().getDouble(0);
  }

  protected final String analysisError(String query) {
    Throwable thrown = catchThrowable(() -> spark.sql(query));
    assertThat(thrown).as(query).isInstanceOf(AnalysisException.class);
    return thrown.getMessage();
  }

  /** For rows of x and a value. */
  protected static void assertWithin(double tolerance, DoubleUnaryOperator exact, List<Row> rows) {
    assertThat(rows).isNotEmpty();
    for (Row row : rows) {
      double error = row.getDouble(1) - exact.applyAsDouble(((Number) row.get(0)).doubleValue());
      assertThat(Math.abs(error)).as("error at %s", row).isLessThanOrEqualTo(tolerance);
    }
  }

  protected static String plan(Dataset<?> query) {
    return query.queryExecution().executedPlan().toString();
  }

  protected static double normalDensity(double x) {
    return Math.exp(-x * x / 2) / Math.sqrt(2 * Math.PI);
  }
}
