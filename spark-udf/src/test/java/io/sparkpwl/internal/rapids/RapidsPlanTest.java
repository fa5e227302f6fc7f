package io.sparkpwl.internal.rapids;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.distributions.DistributionFunction;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.table.Outside;
import io.sparkpwl.testing.GpuTest;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.BindReferences;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.plans.QueryPlan;
import org.apache.spark.sql.catalyst.plans.logical.Filter;
import org.apache.spark.sql.catalyst.plans.logical.LogicalPlan;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.execution.CommandExecutionMode;
import org.apache.spark.sql.execution.FilterExec;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Whole expressions under the {@link Plugin}'s order of evaluation, against Spark without it. */
@GpuTest
class RapidsPlanTest extends UnderRapids {
  private final Plugin plugin = new Plugin();

  /** Where x is outside [0, 1], y has a value, z is NULL, w is 0 and s is no number. */
  @BeforeEach
  void makeTheTable() {
    spark.conf().set("spark.sql.ansi.enabled", "true");
    // Or the optimizer would evaluate the query itself.
    spark
        .conf()
        .set(
            "spark.sql.optimizer.excludedRules",
            "org.apache.spark.sql.catalyst.optimizer.ConvertToLocalRelation");
    spark
        .createDataFrame(
            List.of(
                RowFactory.create(0.25, null, 2.0, 1.0, 1L, "1"),
                RowFactory.create(7.0, 5.0, null, 0.0, (1L << 60) + 1, "-"),
                RowFactory.create(0.5, Double.NaN, 3.0, 2.0, 2L, "2"),
                RowFactory.create(null, null, 4.0, 3.0, null, null),
                RowFactory.create(-3.0, 6.0, null, 0.0, -100L, ""),
                RowFactory.create(0.75, 1.0, 0.5, 4.0, 3L, "3")),
            StructType.fromDDL("x DOUBLE, y DOUBLE, z DOUBLE, w DOUBLE, n LONG, s STRING"))
        .createOrReplaceTempView("t");
    spark
        .udf()
        .register(
            "picky",
            (UDF1<Double, Double>)
                x -> {
                  if (x != null && x > 5) {
                    throw new IllegalStateException("too large");
                  }
                  return x == null ? -1 : Math.cos(x);
                },
            DataTypes.DoubleType);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "coalesce(y, EVAL)",
        "coalesce(y, sqrt(-y), EVAL + 1, 0)",
        "nanvl(y, EVAL)",
        "z + EVAL",
        "z < exp(EVAL)",
        "pow(z * w, EVAL)",
        "EVAL / z",
        "EVAL % z",
        "pmod(EVAL, z)",
        "try_divide(EVAL, w)",
        "pwl_gauss(z, EVAL, 2)",
        "pwl_gauss(coalesce(y, EVAL))",
        "CASE WHEN w = 0 THEN 1 WHEN EVAL > 3.5 THEN 2 ELSE 3 END",
        "CASE WHEN y > 5.5 THEN 1 WHEN y = 5 THEN 2 WHEN EVAL > 3.5 THEN EVAL END",
        "if(w > 0, EVAL, 0)",
        "if(x < 5, coalesce(y, EVAL), 0)",
        "w > 0 AND EVAL > 3.5",
        "w = 0 OR EVAL > 3.5",
        "w > 0 AND (1 / w < 2 AND EVAL > 3.5)",
        "coalesce(y, pwl_approx(1 / (x - 7), 0, 1))",
        "coalesce(y, pwl_approx(picky(x), 0, 1))",
        "z * pwl_approx(exp(EVAL), 0.1, 0.3)",
        "coalesce(y, pwl_gamma_cdf(1, if(x = 7, 1e300d, 2)))",
        "w > 0 AND pwl_norm_logpdf(1 / w) > -1",
        "w = 0 OR pwl_approx(exp(-CAST(s AS INT)), 0, 2) < 0.2"
      })
  void aCallFailsForNoRowThatSparkSkips(String expression) {
    assertSameAsOnTheCpu(expression);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "w > 0 AND EVAL > 3.5 AND EVAL < 4.5",
        "(z > 0 OR w > 9) AND EVAL > 3.5",
        "w >= 0 AND (z > 0 OR w > 9) AND EVAL > 3.5",
        "EVAL > z AND z IS NOT NULL",
        "x IS NOT NULL AND 1 / nvl(x, 0) > 0 AND w > 0 AND EVAL > 3.5",
        "w > 0 AND pwl_norm_logpdf(1 / w) > -1",
        "w > 0 AND pwl_approx(exp(-CAST(s AS INT)), 0, 2) < 0.2",
        "w = 0 OR EVAL < 3.5 OR EVAL > 4.5"
      })
  void norInAFilter(String condition) {
    String query = "SELECT * FROM t WHERE " + sql(condition);
    Filter filter = (Filter) spark.sql(query).queryExecution().optimizedPlan();
    Object[] kept = project(filter.condition(), filter.child());
    List<Row> all = spark.table("t").collectAsList();
    spark.conf().set("spark.rapids.sql.enabled", "false");
    assertThat(
            IntStream.range(0, kept.length)
                .filter(i -> Boolean.TRUE.equals(kept[i]))
                .mapToObj(all::get))
        .isNotEmpty()
        .isEqualTo(spark.sql(query).collectAsList());
  }

  @Test
  void norAfterAScanHasTakenAPartOfTheFilter(@TempDir Path folder) {
    String path = folder.resolve("t").toString();
    spark.sql("SELECT x, w, 1 p FROM t").coalesce(1).write().partitionBy("p").json(path);
    Dataset<Row> query =
        spark
            .read()
            .schema("x DOUBLE, w DOUBLE, p INT")
            .json(path)
            .where(sql("(nvl(p, 0) > 0 AND nvl(w, 0) > 0 AND nvl(1 / w, 9) < 2) AND EVAL > 3.5"));
    FilterExec filter =
        (FilterExec) query.queryExecution().sparkPlan().find(FilterExec.class::isInstance).get();
    Object[] kept =
        plugin.project(
            bound(filter.condition(), filter.child()), List.of(filter.child().executeCollect()));
    assertThat(kept).filteredOn(Boolean.TRUE::equals).hasSize(2);
  }

  @Test
  void aConstantThatFailsInABranchThatNoRowTakesIsNoError() {
    assertThat(select("if(w > 9, coalesce(1 / 0, EVAL), w)").collectAsList())
        .isEqualTo(select("w").collectAsList());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {"coalesce(z, EVAL)", "y + EVAL", "EVAL + z", "EVAL / w", "z > 0 OR EVAL > 0"})
  void aRowThatSparkEvaluatesStillFails(String expression) {
    assertThatThrownBy(() -> onTheGpu(expression)).hasMessageContaining("outside the table's");
    spark.conf().set("spark.rapids.sql.enabled", "false");
    assertThatThrownBy(select(expression)::collectAsList)
        .hasStackTraceContaining("outside the table's");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT exists(array(x, y), x -> EVAL > 0) FROM t",
        "SELECT first(EVAL) FROM t",
        "SELECT max_by(EVAL, z) FROM t",
        "SELECT coalesce(if(rand() < 0.5, y, z), EVAL) FROM t",
        "SELECT EVAL FROM t WHERE y > 0 LIMIT 1",
        "SELECT x FROM t WHERE EVAL > 0 LIMIT 1",
        "SELECT * FROM t JOIN range(3) ON n = id AND EVAL > id"
      })
  void whereTheRowsCannotBeToldACallThatCanFailStaysOnTheCpu(String query) {
    assertThat(optimized(query)).contains("on_cpu(pwl_eval(");
  }

  /** AstUtil: RAPIDS computes a UDF of one side under the join, for rows with no match too. */
  @Test
  void soDoesOneWithoutATableInAJoinsCondition() {
    assertThat(optimized("SELECT * FROM t JOIN range(3) ON pwl_t_cdf(x, z) > id AND n = id"))
        .contains("on_cpu(pwl_t_cdf(");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "SELECT coalesce(max(y), sum(EVAL)) FROM t",
        "SELECT sum(EVAL) FILTER (WHERE w > 0) FROM t",
        "SELECT x * EVAL, greatest(y, EVAL), transform(array(x, y), x -> EVAL) FROM t",
        "SELECT coalesce(y, pwl_gauss(x)), z * pwl_approx(exp(x) / 2, 0, 1) FROM t LIMIT 1",
        "SELECT EVAL FROM t ORDER BY y LIMIT 1"
      })
  void aCallThatNeedsNoGuardHasNone(String query) {
    assertThat(optimized(query)).contains("pwl_").doesNotContain("on_cpu", "if (");
  }

  @Test
  void randomNestingsFailForTheRowsThatTheyFailForInSpark() {
    SplittableRandom random = new SplittableRandom(1);
    List<InternalRow> rows = rows(spark.table("t").queryExecution().optimizedPlan());
    int compared = 0;
    for (int i = 0; i < Integer.getInteger("pwl.nestings", 40); i++) {
      String text = number(random, 3);
      Expression lowered = bound(text);
      spark.conf().set("spark.rapids.sql.enabled", "false");
      Expression plain = bound(text);
      spark.conf().unset("spark.rapids.sql.enabled");
      for (InternalRow row : Plugin.accepts(lowered) ? rows : List.<InternalRow>of()) {
        assertThat(outcome(() -> plugin.project(lowered, List.of(row))[0]))
            .as("%s for %s", text, row)
            .isEqualTo(outcome(() -> plain.eval(row)));
        compared++;
      }
    }
    assertThat(compared).isGreaterThan(200);
  }

  private static Object outcome(Supplier<Object> evaluation) {
    try {
      return evaluation.get();
    } catch (IllegalArgumentException outside) {
      return outside.getMessage();
    }
  }

  private static String number(SplittableRandom random, int depth) {
    return depth == 0
        ? fill(random, 0, "y", "z", "w", "EVAL", "EVAL")
        : fill(
            random,
            depth,
            "coalesce(#, #, #)",
            "nanvl(#, #)",
            "(# + #)",
            "try_divide(#, #)",
            "pow(#, #)",
            "least(#, #)",
            "if(?, #, #)",
            "CASE WHEN ? THEN # WHEN ? THEN # END");
  }

  private static String truth(SplittableRandom random, int depth) {
    return depth == 0
        ? fill(random, 1, "# > 3.5", "isnull(#)")
        : fill(random, depth, "(? AND ?)", "(? OR ?)", "# < #");
  }

  /** One of the forms, with a number for each # and a condition for each ?. */
  private static String fill(SplittableRandom random, int depth, String... forms) {
    return Pattern.compile("[#?]")
        .matcher(forms[random.nextInt(forms.length)])
        .replaceAll(
            hole ->
                hole.group().equals("#")
                    ? number(random, random.nextInt(depth))
                    : truth(random, depth - 1));
  }

  @Test
  void aLongSumOfCallsKeepsThePlanSmall() {
    String sum =
        IntStream.range(1, 30)
            .mapToObj(i -> eval(Outside.ERROR).replace("(x,", "(z / %d,".formatted(4 + i)))
            .collect(Collectors.joining(" + "));
    assertSameAsOnTheCpu(sum);
    String chain =
        IntStream.range(1, 40)
            .mapToObj(
                i -> "sqrt(%s)".formatted(eval(Outside.ERROR).replace("(x,", "(x + " + i + ",")))
            .collect(Collectors.joining(", "));
    assertThat(optimized("SELECT coalesce(y, %s) FROM t".formatted(chain)))
        .contains("on_cpu")
        .hasSizeLessThan(100_000);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pwl_approx(sin(x), 0, 1)",
        "pwl_approx(coalesce(exp(x), 7), 0, 1)",
        "pwl_approx(try_divide(1, x - 0.5), 0, 1, rtol => 1e-6)",
        "pwl_approx(picky(x / 2), 0, 0.6)",
        "pwl_approx(nanvl(sqrt(y), 9), 0, 2)",
        "pwl_approx(sin(n) + n % 2, 1, 3)",
        "pwl_approx(aggregate(array(1, 2), 0d, (sum, k) -> sum + cos(k * x)), 0, 1)",
        "pwl_gauss(x) + 2 * pwl_gauss(x, 1, 0.1) + pwl_gauss(x, 2, 0.5)"
      })
  void approxIsOneLookupAndFiltersNoBatch(String call) {
    assertSameAsOnTheCpu(call);
    assertThat(plugin.udfCalls).isOne();
    assertThat(plugin.filteredBatches).isZero();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "TINYINT",
        "SHORT",
        "INT",
        "FLOAT",
        "DECIMAL(9, 2)",
        "DECIMAL(18, 2)",
        "DECIMAL(30, 20)"
      })
  void aFormulaGetsItsVariableInItsOwnType(String type) {
    spark.sql("CREATE TEMP VIEW u AS SELECT CAST(x * 4 AS %s) v FROM t".formatted(type));
    Dataset<Row> call = spark.sql("SELECT pwl_approx(exp(-v / 8), 0, 2, 1e-4) FROM u");
    assertSameAsOnTheCpu(call, 1e-4);
  }

  @Test
  void aVariableMayBePartOfAValueThatIsNoNumber() {
    spark.sql("CREATE TEMP VIEW u AS SELECT concat('ab', CAST(n AS STRING)) s FROM t");
    assertSameAsOnTheCpu(spark.sql("SELECT pwl_approx(ln(length(s) + 1), 1, 4) FROM u"), 1e-6);
  }

  @Test
  void aFormulaFailsUnderAnsiAsOnTheCpu() {
    assertThatThrownBy(() -> onTheGpu("pwl_approx(1 / (x - 7), 0, 1)"))
        .hasMessageContaining("DIVIDE_BY_ZERO");
  }

  @Test
  void everyDistributionStaysOnTheGpu() {
    List<String> calls = new ArrayList<>();
    for (DistributionFunction function : DistributionFunction.ALL) {
      String shapes = List.of("", ", 3", ", 3, 5").get(function.shapes());
      String x = function.scaling() == Scaling.QUANTILE ? "x" : "x * 3";
      calls.add("%s(%s%s, w - 1, z, tolerance => 1e-4)".formatted(function.sqlName(), x, shapes));
    }
    assertSameAsOnTheCpu(select("array(%s)".formatted(String.join(", ", calls))), 4e-4);
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "pwl_norm_logpdf(x)",
        "pwl_norm_logpdf(y, 1, 0.3)",
        "pwl_norm_logpdf(x, 1, -1)",
        "pwl_t_cdf(x, z)",
        "coalesce(y, pwl_beta_pdf(x, z, w, -w, z * 2))"
      })
  void soDoesOneWithoutATable(String call) {
    assertSameAsOnTheCpu(select(call), 0);
  }

  @Test
  void theNormalsLogDensityIsArithmetic() {
    onTheGpu("pwl_norm_logpdf(x, 1, 2)");
    assertThat(plugin.udfCalls).isZero();
  }

  private void assertSameAsOnTheCpu(String expression) {
    assertSameAsOnTheCpu(select(expression), 2e-5);
  }

  /** Also where RAPIDS leaves the UDFs to Spark, because of something else in their operator. */
  private void assertSameAsOnTheCpu(Dataset<Row> query, double tolerance) {
    List<Object> onTheGpu = flat(Arrays.asList(onTheGpu(query)));
    List<Row> asUdfs = query.collectAsList();
    spark.conf().set("spark.rapids.sql.enabled", "false");
    List<Row> rows = query.select("*").collectAsList();
    spark.conf().unset("spark.rapids.sql.enabled");
    assertThat(asUdfs).isEqualTo(rows);
    List<Object> expected = flat(rows.stream().map(row -> row.get(0)).toList());
    assertThat(onTheGpu).hasSameSizeAs(expected);
    for (int i = 0; i < expected.size(); i++) {
      if (expected.get(i) instanceof Double value && Double.isFinite(value)) {
        assertThat((Double) onTheGpu.get(i))
            .isCloseTo(value, within(tolerance * Math.max(1, Math.abs(value))));
      } else {
        assertThat(onTheGpu.get(i)).isEqualTo(expected.get(i));
      }
    }
  }

  private static List<Object> flat(List<?> values) {
    List<Object> flat = new ArrayList<>();
    for (Object value : values) {
      if (value instanceof ArrayData array) {
        flat.addAll(Arrays.asList(array.array()));
      } else if (value instanceof scala.collection.Seq<?> sequence) {
        sequence.foreach(flat::add);
      } else {
        flat.add(value);
      }
    }
    return flat;
  }

  private Object[] onTheGpu(String expression) {
    return onTheGpu(select(expression));
  }

  private Object[] onTheGpu(Dataset<Row> query) {
    LogicalPlan plan = query.queryExecution().optimizedPlan();
    return project(plan.expressions().head(), plan.children().head());
  }

  private Object[] project(Expression expression, LogicalPlan input) {
    return plugin.project(bound(expression, input), rows(input));
  }

  private List<InternalRow> rows(LogicalPlan input) {
    return List.of(
        spark
            .sessionState()
            .executePlan(input, CommandExecutionMode.SKIP())
            .executedPlan()
            .executeCollect());
  }

  private static Expression bound(Expression expression, QueryPlan<?> input) {
    return BindReferences.bindReference(
        expression,
        org.apache.spark.sql.catalyst.expressions.package$.MODULE$.AttributeSeq(input.output()),
        false);
  }

  private Expression bound(String expression) {
    LogicalPlan plan = select(expression).queryExecution().optimizedPlan();
    return bound(plan.expressions().head(), plan.children().head());
  }

  private Dataset<Row> select(String expression) {
    return spark.sql("SELECT %s AS result FROM t".formatted(sql(expression)));
  }

  private String optimized(String query) {
    return spark.sql(sql(query)).queryExecution().optimizedPlan().toString();
  }

  private static String sql(String text) {
    return text.replace("EVAL", eval(Outside.ERROR));
  }
}
