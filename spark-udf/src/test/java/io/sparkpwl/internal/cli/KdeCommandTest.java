package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class KdeCommandTest {
  /** The log of the standard normal density at 0. */
  private static final double PEAK = -0.9189385332046727;

  @TempDir Path folder;

  @Test
  void scoresAnotherFileKeepingItsColumnsAndOrder() throws IOException {
    Path train = write("train.csv", "Size (a.b);w;Kind\n0,0;1;p\n7,5;0;p\n2;3;q\nNA;1;q\n");
    Path score = write("score.csv", "kind,id,size (A.B)\nq,007,2\np,008,1\nnew,009,0\np,010,\n");
    Run run =
        pwl(
            "kde",
            "--train",
            train,
            "--score",
            score,
            "--columns",
            "`size (a.b)`",
            "--weight=W",
            "--group=kind",
            "--bandwidth=1",
            "--format=csv");
    assertThat(run.result()).startsWith("kind,id,size (A.B),density,log_density\nq,007,2,");
    List<Double> logs = run.lastColumn();
    assertThat(logs.get(0)).isCloseTo(PEAK, within(1e-4));
    assertThat(logs.get(1)).isCloseTo(PEAK - 0.5, within(1e-4));
    assertThat(logs.subList(2, 4)).containsOnlyNulls();
  }

  @Test
  void takesBoundsPeriodsAndDatesAndGivesAGrid() throws IOException {
    Object[] train = {
      "kde",
      "--train",
      write(
          "a.csv",
          "wait,hour,day,at,utc\n0,0,2024-03-01,2024-03-01 10:00,2024-03-01T10:00:00.5Z\n"),
      "--bandwidth=1",
      "--format=csv"
    };
    List<Double> logs =
        pwl(
                train,
                "--columns=wait,hour",
                "--lower",
                "0,-inf",
                "--upper=,",
                "--periods=0,24",
                "--grid=2")
            .lastColumn();
    // The waits are 0 and 3, and the hours 0 and 24.
    double atZero = 2 * PEAK + Math.log(2);
    assertThat(logs.stream().mapToDouble(x -> x).toArray())
        .containsExactly(new double[] {atZero, atZero, atZero - 4.5, atZero - 4.5}, within(1e-4));
    assertThat(pwl(train, "--columns=day,at,utc").lastColumn().get(0))
        .isCloseTo(3 * PEAK, within(1e-4));
    assertThat(pwl(train, "--columns=wait,hour", "--geographic").lastColumn().get(0))
        .isCloseTo(2 * PEAK, within(1e-4));
    pwl(train, "--columns=day", "--lower=2024-01-01").failsWith("--lower", "days from 1970");
    pwl(train, "--columns=wait", "--covariance=full").failsWith("unset bandwidth");
  }

  @Test
  void keepsTheOrderOfParquetParts() {
    Path parts = folder.resolve("parts.parquet");
    String growing =
        "SELECT id, repeat(sha2(string(id), 256), int(id)) AS pad FROM range(0, 60, 1, 3)";
    pwl("sql", growing, "--output", parts).result();
    Run run = pwl("kde", "--train", parts, "--columns=id", "--cdf-col=cdf", "--format=csv");
    assertThat(run.lastColumn()).hasSize(60).isSorted();
  }

  @Test
  void savesAModelThatOutlivesItsDataAndLaterFailures() throws IOException {
    Path train = write("train.csv", "x,y\n0,0\n1,2\n");
    Path model = folder.resolve("my model");
    Object[] fit = {"kde", "--train", train, "--columns=x,y", "--save", model, "--format=csv"};
    Run first = pwl(fit, "--bandwidth=1,2", "--leave-one-out");
    assertThat(first.lastColumn().get(0)).isCloseTo(2 * PEAK - Math.log(2) - 1, within(1e-4));
    pwl(fit).failsWith("my model", "--overwrite");
    pwl(fit, "--overwrite", "--score", write("other.csv", "x,z\n1,1\n")).failsWith("no column `y`");

    Files.delete(train);
    Object[] score = {"kde", "--model", model, "--score", write("q.csv", "X,Y\n0.5,1\n")};
    assertThat(pwl(score, "--format=csv").lastColumn().get(0))
        .isCloseTo(2 * PEAK - Math.log(2) - 0.25, within(1e-4));

    try (Stream<Path> files = Files.walk(model)) {
      for (Path data : files.filter(f -> f.toString().endsWith(".parquet")).toList()) {
        Files.write(data, Arrays.copyOf(Files.readAllBytes(data), 100));
      }
    }
    pwl(score).failsWith("my model", "damaged");
  }

  @Test
  void givesOneMessageForAMistake() throws IOException {
    Object[] train = {"kde", "--train", write("a.csv", "x,flat,dirty\n1,5,1\n2,5,oops\n")};
    pwl(train).failsWith("--columns");
    pwl(train, "--columns=z").failsWith("`z`", "`x`, `flat`, `dirty`");
    pwl(train, "--columns=dirty").failsWith("`dirty`", "'oops'");
    pwl(train, "--columns=flat").failsWith("flat", "bandwidth");
    pwl(train, "--columns=x", "--kernel=box").failsWith("box", "gaussian");
    pwl(train, "--columns=x", "--bandwidth=1;2").failsWith("'1;2'");
    pwl(train, "--columns=x", "--bandwidth=-1").failsWith("bandwidth");
    pwl("kde", "--model=m", "--score=s", "--kernel=tophat").failsWith("--train");
    pwl("kde", "--model", folder.resolve("none"), "--score=s").failsWith("none");
  }

  private Path write(String name, String content) throws IOException {
    return Files.writeString(folder.resolve(name), content);
  }
}
