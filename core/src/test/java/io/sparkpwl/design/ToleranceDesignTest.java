package io.sparkpwl.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import java.math.BigDecimal;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import net.jqwik.api.ForAll;
import net.jqwik.api.Property;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

@Slow
class ToleranceDesignTest {
  record Case(String name, DoubleUnaryOperator f, double lo, double hi, double tolerance) {
    Case(String name, DoubleUnaryOperator f, double lo, double hi) {
      this(name, f, lo, hi, 1e-6);
    }

    Table design() {
      return Designer.of(f, lo, hi).toTolerance(tolerance);
    }

    @Override
    public String toString() {
      return name;
    }
  }

  static DoubleUnaryOperator peak(double centre, double width) {
    return x -> Math.exp(-Math.pow((x - centre) / (width / 2), 2));
  }

  static Stream<Case> tabulable() {
    return Stream.of(
        new Case("smooth", x -> Math.pow(Math.sin(x), 2) * Math.exp(-x / 3) + Math.log1p(x), 0, 10),
        new Case("kink", x -> Math.abs(x - 0.3), 0, 1),
        new Case("kinks off the grid", x -> Math.abs(Math.sin(7 * x)), 0, 10),
        new Case("sqrt", Math::sqrt, 0, 1),
        new Case("sqrt, tight", Math::sqrt, 0, 100, 1e-9),
        new Case("cusp", x -> Math.sqrt(Math.abs(x - Math.E)), 0, 5),
        new Case("cube root through 0", Math::cbrt, -1, 2),
        new Case("half circle", x -> Math.sqrt(1 - x * x), -1, 1),
        new Case("fast wave", x -> Math.sin(200 * x), 0, 10),
        new Case("narrow peak", peak(37.123456, 1e-3), 0, 100),
        new Case("epoch seconds", x -> Math.sin(x / 3600), 1.7e9, 1.7e9 + 86_400),
        new Case("few doubles", x -> Math.sin(40 * (x - 1.7e9)), 1.7e9, 1.7e9 + 0.01),
        new Case("large offset", x -> 1e6 + Math.sin(x), 0, 10),
        new Case("tiny interval", x -> Math.sin(x * 1e100), 0, 1e-99),
        new Case("huge interval", x -> Math.tanh(x / 1e299), -1e300, 1e300),
        new Case("many decades", Math::log, 1e-9, 1e9),
        new Case("noise below the tolerance", x -> (float) Math.sin(x), 0, 3),
        new Case("step below the tolerance", x -> x < Math.E ? x : x + 4e-7, 0, 3),
        new Case("loose", Math::sin, 0, 100, 10));
  }

  @ParameterizedTest
  @MethodSource("tabulable")
  void meetsTheToleranceAndStatesItsError(Case c) {
    Table table = c.design();
    assertThat(table.tolerance()).isEqualTo(c.tolerance());
    assertThat(worstError(c.f(), table)).isLessThanOrEqualTo(table.maxError());
  }

  /** On and beside every knot, within every segment, and all over the interval. */
  static double worstError(DoubleUnaryOperator f, Table table) {
    SplittableRandom random = new SplittableRandom(99);
    double[] knots = table.knots();
    double worst = 0;
    for (int k = 0; k < table.segments(); k++) {
      double width = knots[k + 1] - knots[k];
      for (double x :
          new double[] {
            knots[k],
            Math.nextUp(knots[k]),
            knots[k] + width / 2,
            knots[k] + width * random.nextDouble(),
            knots[k + 1]
          }) {
        worst = Math.max(worst, Math.abs(table.lookup(x) - f.applyAsDouble(x)));
      }
    }
    for (int i = 0; i < 200_000; i++) {
      double x = random.nextDouble(table.lo(), table.hi());
      worst = Math.max(worst, Math.abs(table.lookup(x) - f.applyAsDouble(x)));
    }
    return worst;
  }

  @Property(tries = 15, seed = "7")
  void findsAPeakOfTheStatedWidthAnywhere(@ForAll long seed) {
    double centre = new SplittableRandom(seed).nextDouble(1, 99);
    double width = 100 * Designer.MISSABLE_SHARE;
    DoubleUnaryOperator hat = x -> Math.max(0, 1 - Math.abs(x - centre) / (width / 2));
    assertThat(Designer.of(hat, 0, 100).toTolerance(1e-6).lookup(centre))
        .isCloseTo(1, within(1e-6));
  }

  @Test
  void aLineOrAConstantTakesOneSegment() {
    assertThat(Designer.of(x -> 3 * x - 1, -5, 5).toTolerance(1e-9).segments()).isEqualTo(1);
    assertThat(Designer.of(x -> 2.5, -5, 5).toTolerance(1e-9).values()).containsExactly(2.5, 2.5);
  }

  @Test
  void centresTheErrorAndUsesTheMatchingDensity() {
    // For exp on [0, 4], ∫|f''|^(1/2) = 2 (e² - 1), and a centred segment errs by mass² / 16.
    Table table = Designer.of(Math::exp, 0, 4).toTolerance(1e-5, Partition.OPTIMIZED);
    double ideal = 2 * (Math.exp(2) - 1) / Math.sqrt(16 * table.maxError());
    assertThat((double) table.segments()).isBetween(ideal, 1.06 * ideal);
  }

  @Test
  void choosesThePartition() {
    assertThat(Designer.of(Math::sin, 0, 10).toTolerance(1e-6).isUniform()).isTrue();
    for (Table table :
        new Table[] {
          Designer.of(Math::sqrt, 0, 1).toTolerance(1e-6),
          Designer.of(peak(37.1, 1e-3), 0, 100).toTolerance(1e-6)
        }) {
      assertThat(table.isUniform()).isFalse();
      assertThat(table.segments()).isLessThan(4000);
    }
    assertThatIllegalArgumentException()
        .isThrownBy(() -> Designer.of(Math::sqrt, 0, 1).toTolerance(1e-6, Partition.UNIFORM))
        .withMessageContaining("optimized partition");
  }

  @Test
  void samplesInFewRoundsAndOnlyInsideTheInterval() {
    AtomicInteger rounds = new AtomicInteger();
    Designer.ofVectorized(
            x -> {
              rounds.incrementAndGet();
              assertThat(Arrays.stream(x).allMatch(v -> v >= 0 && v <= 1)).isTrue();
              return Arrays.stream(x).map(Math::sqrt).toArray();
            },
            0,
            1)
        .toTolerance(1e-6);
    assertThat(rounds.get()).isBetween(2, 12);
  }

  @ParameterizedTest
  @ValueSource(ints = {20, 1000, 300_000})
  void integersHaveNoJumps(int last) {
    Table table = Designer.of(i -> i % 7, -0.5, last + 0.5).onIntegers().toTolerance(1e-9);
    for (int i = 0; i <= last; i++) {
      assertThat(Math.abs(table.lookup(i) - i % 7)).isLessThanOrEqualTo(1e-9);
    }
  }

  @Test
  void manyIntegersAreSampledNotListed() {
    DoubleUnaryOperator f = i -> Math.sqrt(i) / 100 + (i >= 123_456_789 ? 1 : 0);
    Table table = Designer.of(f, 0, 2e9).onIntegers().toTolerance(1e-4);
    assertThat(table.segments()).isLessThan(5000);
    for (double i : new double[] {0, 1, 2, 3, 77, 123_456_788, 123_456_789, 1_999_999_999}) {
      assertThat(table.lookup(i)).isCloseTo(f.applyAsDouble(i), within(1e-4));
    }
  }

  @Test
  void decimalsAreCheckedAtEveryValueAndNowhereElse() {
    DoubleUnaryOperator lastDigit =
        x -> BigDecimal.valueOf(x).setScale(2).unscaledValue().intValue() % 10;
    Table table = Designer.of(lastDigit, -1.005, 9.999).onDecimals(2).toTolerance(1e-9);
    assertThat(new double[] {table.lo(), table.hi()}).containsExactly(-1, 9.99);
    for (int cents = -100; cents <= 999; cents++) {
      assertThat(table.lookup(cents / 100.0)).isCloseTo(cents % 10, within(1e-9));
    }
  }

  @Test
  void floatsAreCheckedAtEveryValueAndNowhereElse() {
    DoubleUnaryOperator lastBit =
        x -> x == (float) x ? Float.floatToIntBits((float) x) & 1 : Double.NaN;
    Table table = Designer.of(lastBit, -2.001, -1.999).onFloats().toTolerance(1e-6);
    for (float x = Math.nextUp(-2.001f); x < -1.999f; x = Math.nextUp(x)) {
      assertThat(table.lookup(x)).isCloseTo(lastBit.applyAsDouble(x), within(1e-6));
    }
    Table sign = Designer.of(Math::signum, -1e300, 1e300).onFloats().toTolerance(1e-6);
    for (float x : new float[] {-Float.MAX_VALUE, -Float.MIN_VALUE, 0, Float.MIN_VALUE, 1}) {
      assertThat(sign.lookup(x)).isCloseTo(Math.signum(x), within(1e-6));
    }
  }

  record Refusal(Case c, Reason reason, double near) {}

  static Stream<Refusal> refusals() {
    DoubleUnaryOperator throwing =
        x -> {
          if (x >= 2) {
            throw new ArithmeticException("no");
          }
          return x;
        };
    return Stream.of(
        new Refusal(new Case("1/x", x -> 1 / x, -1, 2), Reason.UNDEFINED, 0),
        new Refusal(new Case("tan", Math::tan, 0, 3), Reason.POLE, Math.PI / 2),
        new Refusal(new Case("weak pole", x -> 1e-9 * Math.tan(x), 0, 3), Reason.POLE, Math.PI / 2),
        new Refusal(new Case("sinc", x -> Math.sin(x) / x, -1, 3), Reason.UNDEFINED, 0),
        new Refusal(new Case("NaN", x -> Math.sqrt(1 - x), 0, 3), Reason.UNDEFINED, 1),
        new Refusal(new Case("throws", throwing, 0, 3), Reason.UNDEFINED, 2),
        new Refusal(new Case("huge", x -> 1e12 * x, 0, 3), Reason.TOO_TIGHT, 3));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void refusesAndNamesThePlace(Refusal refusal) {
    DesignException e = catchThrowableOfType(DesignException.class, refusal.c()::design);
    assertThat(e.reason()).as(e.getMessage()).isEqualTo(refusal.reason());
    assertThat(number("x = ", e)).isCloseTo(refusal.near(), within(1e-4));
  }

  @Test
  void refusesNoise() {
    SplittableRandom random = new SplittableRandom(1);
    for (DoubleUnaryOperator noisy :
        new DoubleUnaryOperator[] {x -> (float) (1000 * x), x -> random.nextDouble()}) {
      DesignException e =
          catchThrowableOfType(
              DesignException.class, () -> Designer.of(noisy, 0, 3).toTolerance(1e-6));
      assertThat(e.reason()).isEqualTo(Reason.JUMP);
    }
  }

  @ParameterizedTest
  @ValueSource(doubles = {1e-13, 1e-30})
  void theTightestToleranceOfferedCanBeHad(double tooTight) {
    Designer designer = Designer.of(Math::sin, 0, 100);
    DesignException e =
        catchThrowableOfType(DesignException.class, () -> designer.toTolerance(tooTight));
    assertThat(designer.toTolerance(number("about ", e)).segments())
        .isGreaterThan(Table.MAX_SEGMENTS / 3);
  }

  @Test
  void refusesBadArguments() {
    for (double[] ends :
        new double[][] {{1, 1}, {2, 1}, {0, Double.NaN}, {0, Double.POSITIVE_INFINITY}}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Designer.of(x -> x, ends[0], ends[1]))
          .withMessageContaining("lo < hi");
    }
    for (double tolerance : new double[] {0, -1, Double.NaN, Double.POSITIVE_INFINITY}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Designer.of(x -> x, 0, 1).toTolerance(tolerance))
          .withMessageContaining("positive number");
    }
  }

  private static double number(String after, Exception e) {
    Matcher matcher =
        Pattern.compile(after + "(-?\\d+\\.\\d+([eE]-?\\d+)?)").matcher(e.getMessage());
    assertThat(matcher.find()).as(e.getMessage()).isTrue();
    return Double.parseDouble(matcher.group(1));
  }

  @Test
  void keepsThePointsOfEveryLookingAt() {
    double centre = 0.123456789;
    Designer needle = Designer.of(x -> Math.max(0, 1 - 1e9 * Math.abs(x - centre)), 0, 1);
    assertThat(needle.lookingAt(centre).lookingAt(0.5).toTolerance(1e-3).lookup(centre))
        .isCloseTo(1, within(1e-3));
  }
}
