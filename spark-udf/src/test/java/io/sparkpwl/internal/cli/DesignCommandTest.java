package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;
import static org.assertj.core.api.Assertions.withinPercentage;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.SharedData;
import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class DesignCommandTest {
  @TempDir Path folder;

  @Test
  void reportsThePapersFigures() throws IOException {
    List<String> rows = Files.readAllLines(SharedData.file("paper-l2.csv"));
    for (int i = 1; i < rows.size(); i += 5) {
      String[] row = rows.get(i).split(",", -1);
      JsonNode report =
          design(
              row[0],
              "--from",
              row[1],
              "--to",
              row[2],
              "--segments",
              row[3],
              "--partition",
              row[4],
              "--fit",
              row[5]);
      assertThat(report.get("measured_l2").asDouble())
          .isCloseTo(Double.valueOf(row[6]), withinPercentage(2));
      assertThat(report.get("predicted_l2").asDouble())
          .isCloseTo(Double.valueOf(row[7]), withinPercentage(2));
    }
  }

  @Test
  void meetsAnL2ErrorWithThePapersBestDesignByDefault() throws IOException {
    JsonNode report = design("cauchy", "--from=0", "--to=6", "--l2-error=1e-5");
    assertThat(report.get("measured_l2").asDouble()).isBetween(0.8e-5, 1e-5);
    assertThat(report.get("partition").asText()).isEqualTo("optimized");
    assertThat(report.get("fit").asText()).isEqualTo("projection");
  }

  @Test
  void savesATableAndKeepsItThroughLaterMistakes() throws IOException {
    Path file = folder.resolve("gauss.pwl");
    Object[] gauss = {"design", "gauss", "--from", "-3", "--to", "3", "--save", file};
    assertThat(pwl(gauss, "--tolerance=1e-7", "--outside=clamp").result()).contains("max_error");
    pwl(gauss, "--segments=2").failsWith("--overwrite");
    pwl(gauss, "--segments=0", "--overwrite").failsWith("segments");

    Table table = Table.fromBytes(Files.readAllBytes(file));
    assertThat(table.applyAsDouble(9)).isCloseTo(0.0044318484119380075, within(1e-7));
  }

  @Test
  void designsAFormulaThatSqlThenReads() {
    Path file = folder.resolve("root.pwl");
    pwl("design", "-sqrt(X)", "--from=0", "--to=4", "--tolerance=1e-5", "--save", file).result();
    String query = "SELECT pwl_eval(id, :root) FROM range(2, 3)";
    assertThat(pwl("sql", query, "--bind", "root=" + file, "--format=csv").lastColumn().get(0))
        .isCloseTo(-Math.sqrt(2), within(1e-5));
  }

  @Test
  void reportsOnFormulasWithoutAUsableSecondDerivative() throws IOException {
    assertThat(
            design("2 * x + 1", "--from=0", "--to=1", "--segments=4").get("max_error").asDouble())
        .isLessThan(1e-12);
    assertThat(
            design("abs(x - 0.3)", "--from=0", "--to=1", "--tolerance=1e-6")
                .get("max_error")
                .asDouble())
        .isLessThan(1e-6);
  }

  @Test
  void reportsARelativeErrorAndGaps() throws IOException {
    Path file = folder.resolve("log.pwl");
    JsonNode report = design("ln(x)", "--from=0", "--to=3", "--rtol=1e-5", "--save", file);
    assertThat(report.get("rtol").asDouble()).isEqualTo(1e-5);
    assertThat(report.get("tolerance").asDouble()).isZero();
    assertThat(report.get("gaps").get(0).get(1).asDouble()).isBetween(0.0, 1e-19);
    Table table = Table.fromBytes(Files.readAllBytes(file));
    assertThat(table.applyAsDouble(1.0001)).isCloseTo(9.99950003e-5, withinPercentage(1e-3));
    assertThat(design("floor(x)", "--from=-2", "--to=3", "--tolerance=1e-6").get("gaps")).isEmpty();
    pwl("design", "gauss", "--from=0", "--to=1", "--rtol=1e-3", "--segments=2")
        .failsWith("exactly one");
  }

  @Test
  void refusesWhatIsNoFunctionOfX() {
    Object[] goal = {"--from=-1", "--to=2", "--tolerance=1e-3"};
    pwl("design", "gaus", goal).failsWith("`gaus`");
    pwl("design", "x + rand()", goal).failsWith("random");
    pwl("design", "sum(x)", goal).failsWith("other rows");
    pwl("design", "string(x)", goal).failsWith("number");
    pwl("design", "ln(x)", goal).failsWith("-1", "NULL");
  }

  @Test
  void refusesOptionsThatDoNotGoTogether() {
    Object[] gauss = {"design", "gauss", "--from=0", "--to=1"};
    pwl(gauss).failsWith("exactly one");
    pwl(gauss, "--segments=8", "--tolerance=1e-3").failsWith("exactly one");
    pwl(gauss, "--tolerance=1e-3", "--fit=projection").failsWith("--fit");
  }

  private static JsonNode design(Object... args) throws IOException {
    return new ObjectMapper().readTree(pwl("design", args, "--format=json").result());
  }

  @Test
  void treatsAFormulaAsPwlApproxDoes() {
    pwl("design", "IF(x = 0.123456789, NULL, 0)", "--from=0", "--to=1", "--tolerance=1e-3")
        .failsWith("0.123456789");
    pwl("design", "x * year(current_date())", "--from=0", "--to=1", "--segments=2")
        .failsWith("the time");
  }

  @Test
  void savesThroughTheGivenHadoopSettings() {
    Object[] gauss = {"design", "gauss", "--from=0", "--to=3", "--segments=2"};
    pwl(gauss, "--save=mine:" + folder.resolve("t.pwl"), "--conf=spark.hadoop.fs.mine.impl=no.Such")
        .failsWith("no.Such");
  }
}
