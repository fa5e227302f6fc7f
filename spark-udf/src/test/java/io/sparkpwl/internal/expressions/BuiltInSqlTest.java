package io.sparkpwl.internal.expressions;

import static java.lang.Double.NEGATIVE_INFINITY;
import static java.lang.Double.NaN;
import static java.lang.Double.POSITIVE_INFINITY;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.internal.catalog.AllFunctions;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.testing.Reference;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.execution.debug.package$;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

class BuiltInSqlTest extends SqlTest {
  @ParameterizedTest
  @EnumSource
  void everyPathIsWithinToleranceOfMpmath(BuiltIn function) {
    List<Reference> references = Reference.of(function.sqlName());
    givenRows(
        "x DOUBLE, m DOUBLE, s DOUBLE",
        references.stream().map(r -> RowFactory.create(r.x(), r.location(), r.scale())).toList());
    String standard = function.sqlName() + "(x)";
    String scaled =
        function.scaling() == Scaling.PLAIN ? standard : function.sqlName() + "(x, m, s)";
    for (double tolerance : new double[] {1e-3, 1e-6, 1e-9}) {
      spark.conf().set("spark.pwl.tolerance", String.valueOf(tolerance));
      List<Row> rows = rowsOnEveryPath("SELECT %s, %s FROM t".formatted(scaled, standard));
      for (int i = 0; i < references.size(); i++) {
        Reference reference = references.get(i);
        reference.check(rows.get(i).getDouble(0), tolerance);
        if (reference.location() == 0 && reference.scale() == 1) {
          reference.check(rows.get(i).getDouble(1), tolerance);
        }
      }
    }
  }

  @Test
  void edgesFollowTheContract() {
    givenX(null, NaN, NEGATIVE_INFINITY, POSITIVE_INFINITY, -0.0);
    assertThat(onEveryPath("SELECT pwl_erf(x) FROM t")).containsExactly(null, NaN, -1.0, 1.0, -0.0);
    assertThat(onEveryPath("SELECT pwl_norm_ppf(x) FROM t"))
        .containsExactly(null, NaN, NaN, NaN, NEGATIVE_INFINITY);
    assertThat(onEveryPath("SELECT pwl_gauss(1, 0, x) FROM t"))
        .containsExactly(null, NaN, NaN, 0.0, NaN);
    assertThat(onEveryPath("SELECT pwl_norm_cdf(0, x, 1) FROM t"))
        .containsExactly(null, NaN, 1.0, 0.0, 0.5);
    assertThat(onEveryPath("SELECT pwl_cauchy(x, NULL, 1) FROM t")).containsOnlyNulls();
    assertThat(onEveryPath("SELECT pwl_besselj0(x) FROM t WHERE x = 7")).isEmpty();
    assertThat(number("SELECT log(pwl_gauss(30))")).isCloseTo(-450.918938533, within(1e-9));
  }

  @ParameterizedTest
  @ValueSource(strings = {"TINYINT", "INT", "BIGINT", "FLOAT", "DECIMAL(10, 2)", "STRING"})
  void argumentsAreCastAsForExp(String type) {
    String from = " FROM (SELECT id, CAST(id AS %s) AS v FROM range(-3, 4))".formatted(type);
    assertWithin(1e-6, SqlTest::normalDensity, rowsOnEveryPath("SELECT id, pwl_gauss(v)" + from));
  }

  @Test
  void aMalformedStringFailsOnlyUnderAnsi() {
    givenRows("s STRING", List.of(RowFactory.create("abc")));
    spark.conf().set("spark.sql.ansi.enabled", "false");
    assertThat(onEveryPath("SELECT pwl_gauss(s) FROM t")).containsOnlyNulls();
    spark.conf().set("spark.sql.ansi.enabled", "true");
    for (String path : List.of("row", "simd")) {
      spark.conf().set("spark.pwl.internal.cpuPath", path);
      assertThatThrownBy(() -> number("SELECT pwl_gauss(s) FROM t"))
          .hasMessageContaining("CAST_INVALID_INPUT");
    }
  }

  @Test
  void anArgumentsCodeMayHoldEscapes() {
    givenRows("s STRING, p STRING", List.of(RowFactory.create("abc", "a%")));
    assertThat(onEveryPath("SELECT pwl_erf(if(s LIKE p, 20, 0)) FROM t")).containsExactly(1.0);
  }

  @Test
  void wrongArgumentsAreAnalysisErrors() {
    assertThat(analysisError("SELECT pwl_gauss(1, 2)")).contains("WRONG_NUM_ARGS", "[1, 3]");
    assertThat(analysisError("SELECT pwl_erf()")).contains("WRONG_NUM_ARGS", "pwl_erf");
    assertThat(analysisError("SELECT pwl_gauss(array(1))"))
        .contains("DATATYPE_MISMATCH.UNEXPECTED_INPUT_TYPE", "pwl_gauss(array(1))");
    assertThat(analysisError("SELECT pwl_info('exp')")).contains("pwl_gauss, pwl_cauchy");
  }

  @Test
  void aBadSettingFailsOnlyOurQueries() {
    for (String tolerance : List.of("0", "-1", "NaN", "Infinity", "tight")) {
      spark.conf().set("spark.pwl.tolerance", tolerance);
      assertThat(analysisError("SELECT pwl_gauss(1)")).contains("positive number", tolerance);
    }
    spark.conf().set("spark.pwl.tolerance", "1e-14");
    assertThat(analysisError("SELECT pwl_gauss(1)")).contains("1048576 segments", "tightest");
    spark.conf().set("spark.pwl.backend", "tpu");
    assertThat(analysisError("SELECT pwl_gauss(1)")).contains("[auto, cpu, gpu]");
    assertThat(number("SELECT exp(id) FROM range(1)")).isEqualTo(1);
  }

  @Test
  void infoDescribesTheTable() throws IOException {
    spark.conf().set("spark.pwl.tolerance", "1e-4");
    Row info = spark.sql("SELECT pwl_info('PWL_GAUSS')").first().getStruct(0);
    assertThat(info.schema().fieldNames())
        .containsExactly(
            "library_version", "lo", "hi", "segments", "tolerance", "max_error", "rtol", "gaps");
    assertThat(Files.readString(Path.of(System.getProperty("pwl.root"), "pom.xml")))
        .containsPattern("spark-pwl-parent</artifactId>\\s*<version>\\Q" + info.get(0) + "\\E<");
    assertThat(List.of(info.get(1), info.get(2), info.get(4))).containsExactly(-16.0, 16.0, 1e-4);
    Row quantile = spark.sql("SELECT pwl_info('pwl_norm_ppf')").first().getStruct(0);
    assertThat(List.of(quantile.get(1), quantile.get(2)))
        .containsExactly(0x1p-53, Math.nextDown(1.0));
    // The interpolant errs by h² |f''| / 8, and |f''| is largest at 0.
    double width = 16.0 / info.getInt(3);
    assertThat(info.getDouble(5) / (width * width * normalDensity(0) / 8)).isBetween(1.0, 1.02);
  }

  @Test
  void constantsFoldAndCommonCallsAreSharedInGeneratedCode() {
    assertThat(plan(spark.sql("SELECT id + pwl_erf(9) AS y FROM range(3)"))).doesNotContain("pwl");
    Dataset<Row> query = spark.sql("SELECT pwl_gauss(id) + 1, pwl_gauss(id) * 2 FROM range(3)");
    assertThat(query.columns()).containsExactly("(pwl_gauss(id) + 1)", "(pwl_gauss(id) * 2)");
    assertThat(plan(query))
        .containsPattern("\\*\\(1\\) Project .*pwl_gauss\\(.*, tolerance=1.0E-6");
    assertThat(package$.MODULE$.codegenString(query.queryExecution().executedPlan()))
        .containsOnlyOnce(".exact(")
        .doesNotContain(".eval(", "Double.valueOf");
    assertThat(query.queryExecution().analyzed().toJSON()).contains("BuiltInCall");
  }

  @Slow
  @Test
  void everyFunctionIsDescribedWithATrueExample() {
    for (SqlFunction function : AllFunctions.ALL) {
      String text =
          spark.sql("DESCRIBE FUNCTION EXTENDED " + function.name()).collectAsList().toString();
      assertThat(text).contains("Usage: " + function.name() + "(");
      Matcher example = Pattern.compile("> (SELECT .*);\\s+(\\S+)").matcher(text);
      assertThat(example.find()).as(text).isTrue();
      Object result = spark.sql(example.group(1)).first().get(0);
      assertThat(result instanceof Double ? result : result.toString())
          .as(text)
          .isEqualTo(
              result instanceof Double ? Double.valueOf(example.group(2)) : example.group(2));
    }
  }
}
