package io.sparkpwl.internal.catalog;

import static org.apache.spark.sql.functions.call_function;
import static org.apache.spark.sql.functions.lit;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.Pwl;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import io.sparkpwl.testing.SqlTest;
import io.sparkpwl.testing.TestSpark;
import java.util.HexFormat;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.FunctionIdentifier;
import org.apache.spark.sql.catalyst.analysis.FunctionRegistry;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

/** Views and SQL functions that one session stores, and another uses. */
@Slow
class StoredObjectsTest extends SqlTest {
  private static final Table RAMP = Table.uniform(0, 1, new double[] {0, 8});
  private final String database = "d" + UUID.randomUUID().toString().replace("-", "");

  @BeforeEach
  void useADatabaseOfItsOwn() {
    spark.sql("CREATE DATABASE " + database);
    spark.sql("USE " + database);
  }

  private SparkSession reader() {
    SparkSession reader = TestSpark.newSession();
    reader.sql("USE " + database);
    return reader;
  }

  /** At x = 0.25, from SciPy. */
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          (x DOUBLE) RETURNS DOUBLE RETURN pwl_gauss(x)                          | 0.3866681168
          (x FLOAT) RETURN PWL_Gauss(x, sd => 2, tolerance => 1e-7)              | 0.1979188435
          (x DOUBLE) RETURN pwl_approx(sin(x), 0, 1)                             | 0.2474039593
          (x DOUBLE) RETURN pwl_interp(x, array(0, 1), array(4, 8))              | 5
          (x DOUBLE) RETURN x + (SELECT max(pwl_erf(id / 4D)) FROM range(2))     | 0.5263263902
          (x DOUBLE, y DOUBLE DEFAULT pwl_erf(0.25)) RETURN x + y                | 0.5263263902
          """)
  void aPersistentFunctionServesOtherSessionsAndViews(String definition, double expected) {
    spark.sql("CREATE FUNCTION f" + definition);
    spark.sql("CREATE FUNCTION g(x DOUBLE) RETURN f(x) + pwl_erf(0)");
    spark.sql("CREATE VIEW v AS SELECT g(id / 4) AS y FROM range(1, 2)");
    assertThat(reader().sql("SELECT f(id / 4) FROM range(1, 2)").first().getDouble(0))
        .isCloseTo(expected, within(1e-6));
    assertThat(reader().table("v").first().getDouble(0)).isCloseTo(expected, within(1e-6));
  }

  @Test
  void aTableFunctionFollowsItsCallersTolerance() {
    spark.conf().set("spark.pwl.tolerance", "1e-2");
    spark.sql("CREATE FUNCTION f(x DOUBLE) RETURNS TABLE(y DOUBLE) RETURN SELECT pwl_erf(x)");
    SparkSession reader = reader();
    reader.conf().set("spark.pwl.tolerance", "1e-9");
    assertThat(reader.sql("SELECT y FROM f(0.3)").first().getDouble(0))
        .isCloseTo(0.3286267594591274, within(1e-9));
  }

  @Test
  void aFunctionCanBeReplaced() {
    spark.sql("CREATE FUNCTION f(x DOUBLE) RETURN pwl_erf(x)");
    assertThat(number("SELECT f(0)")).isZero();
    spark.sql("CREATE OR REPLACE FUNCTION f(x DOUBLE) RETURN pwl_norm_cdf(x)");
    assertThat(number("SELECT f(0)")).isCloseTo(0.5, within(1e-6));
  }

  @Test
  void otherTemporaryFunctionsAreStillRefusedAndNothingIsLeftBehind() {
    Pwl.register(spark, "mine", RAMP);
    assertThat(analysisError("CREATE FUNCTION f() RETURN pwl_erf(mine(0))"))
        .contains("INVALID_TEMP_OBJ_REFERENCE", "`mine`");
    assertThat(FunctionRegistry.builtin().functionExists(new FunctionIdentifier("pwl_erf")))
        .isFalse();
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "CREATE VIEW v AS SELECT internal_pwl_register(%s) AS y",
        "CREATE TEMP VIEW v AS SELECT internal_pwl_register(%s) AS y",
        "CREATE FUNCTION f() RETURN internal_pwl_register(%s)",
        "CREATE FUNCTION f() RETURN IDENTIFIER('internal_pwl_register')(%s)",
        "CREATE TEMP FUNCTION f() RETURN SELECT internal_pwl_register(%s)",
        "CREATE FUNCTION f() RETURNS TABLE(y BOOLEAN) RETURN SELECT internal_pwl_register(%s)",
        "CREATE FUNCTION f(b BOOLEAN DEFAULT internal_pwl_register(%s)) RETURN b"
      })
  void nothingStoredCanAddAFunction(String statement) {
    String arguments = "'added', X'%s'".formatted(HexFormat.of().formatHex(RAMP.toBytes()));
    assertThatThrownBy(() -> spark.sql(statement.formatted(arguments)))
        .hasMessageContaining("SQL text cannot add a function");
    assertThat(spark.catalog().functionExists("added")).isFalse();
  }

  @Test
  void theColumnApiCanAddAFunction() {
    spark
        .range(1)
        .select(call_function("internal_pwl_register", lit("added"), lit(RAMP.toBytes())));
    assertThat(number("SELECT added(0.25)")).isEqualTo(2);
  }
}
