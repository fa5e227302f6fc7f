package io.sparkpwl.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;
import static org.assertj.core.api.Assertions.catchThrowableOfType;
import static org.assertj.core.api.Assertions.withinPercentage;

import io.sparkpwl.design.DesignException.Reason;
import io.sparkpwl.table.Gap;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Relative errors, steps, gaps and wide ranges. */
@Slow
class RoughDesignTest {
  /** {@code -Dpwl.roughCases} gives more. */
  private static final int CASES = Integer.getInteger("pwl.roughCases", 12);

  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Case(
      String name,
      DoubleUnaryOperator f,
      double lo,
      double hi,
      double tolerance,
      double rtol,
      double... special) {
    Designer designer() {
      return Designer.of(f, lo, hi);
    }

    Table check(Designer designer) {
      Table table = designer.toTolerance(tolerance, rtol);
      assertHolds(f, table, special);
      return table;
    }

    @Override
    public String toString() {
      return name;
    }
  }

  /** On and beside the special points and the gaps' edges, at the knots, and all over. */
  static void assertHolds(DoubleUnaryOperator f, Table table, double... special) {
    SplittableRandom random = new SplittableRandom(4);
    double span = table.hi() - table.lo();
    double[] knots = table.knots();
    DoubleStream centres =
        DoubleStream.concat(
            DoubleStream.concat(Arrays.stream(special), DoubleStream.of(table.lo(), table.hi())),
            table.gaps().stream().limit(20).flatMapToDouble(g -> DoubleStream.of(g.lo(), g.hi())));
    Stream.of(
            centres.flatMap(c -> beside(c, span, random)),
            random.ints(20_000, 0, table.segments()).mapToDouble(k -> knots[k]),
            random
                .ints(40_000, 0, table.segments())
                .mapToDouble(k -> knots[k] + random.nextDouble() * (knots[k + 1] - knots[k])),
            random.doubles(20_000, table.lo(), table.hi()))
        .flatMapToDouble(points -> points)
        .filter(x -> x >= table.lo() && x <= table.hi())
        .forEach(x -> assertHoldsAt(f, table, x));
    assertThat(table.gaps().stream().mapToDouble(g -> g.hi() - g.lo()).sum())
        .isLessThanOrEqualTo(0.01 * span);
  }

  private static DoubleStream beside(double centre, double span, SplittableRandom random) {
    double reach = Math.log(span) - Math.log(Math.max(Math.ulp(centre), 1e-40 * Math.min(1, span)));
    return DoubleStream.concat(
        DoubleStream.iterate(centre - 20 * Math.ulp(centre), Math::nextUp).limit(41),
        random
            .doubles(3000, -reach, 0)
            .map(log -> centre + span * Math.exp(log) * (random.nextBoolean() ? 1 : -1)));
  }

  private static void assertHoldsAt(DoubleUnaryOperator f, Table table, double x) {
    double found = table.lookup(x);
    if (Double.isNaN(found) && !table.gaps().isEmpty()) {
      return;
    }
    double exact = f.applyAsDouble(x);
    double bound = Math.max(table.tolerance(), table.rtol() * Math.abs(exact));
    if (!(Math.abs(found - exact) <= bound && Double.isFinite(exact))) {
      throw new AssertionError("%s gives %s at %s, not %s".formatted(table, found, x, exact));
    }
  }

  private static double planck(double x) {
    return 1.4745e-50 * x * x * x / Math.expm1(4.79924e-11 * x / 300);
  }

  private static double tariff(double x) {
    return x < 100 ? 0.1 * x : 5 + 0.2 * Math.sqrt(x) * x;
  }

  static Stream<Case> whole() {
    DoubleUnaryOperator bump = x -> Math.exp(-Math.pow((x - 1.2345e-3) / 2e-6, 2));
    return Stream.of(
        new Case("Planck", RoughDesignTest::planck, 1e12, 1e14, 0, 1e-6),
        new Case("exp", Math::exp, 0, 30, 0, 1e-6),
        new Case("bell to 1e-300", x -> Math.exp(-x * x / 2), -40, 40, 1e-303, 1e-3),
        new Case("200 decades", x -> 1 / x, 1e-100, 1e100, 0, 1e-5),
        new Case("negative decades", x -> 1 / x, -1e9, -1e-9, 0, 1e-6),
        new Case("bump in a low decade", bump, 0, 1e9, 1e-6, 0, 1.2345e-3),
        new Case("both bounds", x -> Math.sin(x) * Math.exp(x), -5, 20, 1e-6, 1e-6, 0, Math.PI),
        new Case("tariff", RoughDesignTest::tariff, 0, 1000, 1e-6, 0, 100),
        new Case("floor", Math::floor, -50.5, 50, 1e-6, 0, -1, 0, 1, 50),
        new Case("floor, relative", Math::floor, -5.5, 5, 0, 1e-6, -1, 0, 1, 5),
        new Case("sign", Math::signum, -1, 2, 1e-6, 0, 0),
        new Case("step at an end", x -> x > 0 ? 1 : 0, 0, 2, 1e-6, 0),
        new Case("small step", x -> x < Math.E ? 0 : 3e-6, 0, 3, 1e-6, 0, Math.E),
        new Case("tall step", x -> x < Math.E ? 1e-9 : 1e9, 0, 3, 0, 1e-6, Math.E),
        new Case("special case", x -> x == 0.7 ? 5e4 : x, 0, 3, 1e-6, 0, 0.7),
        new Case("narrow band", x -> x > 1 && x < 2 ? 1e6 : 0, 0, 1e9, 1e-6, 0, 1, 2),
        new Case("steep root", x -> Math.cbrt(x - 1), 0, 3, 1e-6, 0, 1),
        new Case("steep end", p -> 1 - Math.pow(1 - p, 0.2), 0, 1, 1e-6, 0));
  }

  @ParameterizedTest
  @MethodSource("whole")
  void aTableWithoutItsFunctionHasStepsAndNoNeedlessGap(Case c) {
    assertThat(c.check(c.designer()).gaps()).isEmpty();
  }

  static Stream<Case> gapsAtEndsAndRoots() {
    return Stream.of(
        new Case("log", Math::log, 0, 1, 1e-6, 0),
        new Case("logit", p -> Math.log(p / (1 - p)), 0, 1, 1e-6, 0),
        new Case("pole at an end", x -> 1 / x, 0, 1, 1e-6, 0),
        new Case("pole at an end, relative", x -> 1 / (1 - x), 0, 1, 0, 1e-6),
        new Case("undefined end", x -> Math.sqrt(x - 1), 0.999, 2, 1e-6, 0, 1),
        new Case("sine", Math::sin, -1, 10, 0, 1e-6, 0, Math.PI, 2 * Math.PI),
        new Case("square", x -> x * x, -1, 1, 0, 1e-6, 0),
        new Case("sqrt", Math::sqrt, 0, 1, 0, 1e-6),
        new Case("ramp", x -> Math.max(0, x), -1, 1, 0, 1e-6, 0),
        new Case("noisy root", x -> x * x - 2, 0, 3, 0, 1e-6, Math.sqrt(2)),
        new Case("noisy root, tight", x -> x * x - 2, 0, 3, 0, 1e-9, Math.sqrt(2)),
        new Case("noisy double root", x -> 1 - Math.cos(x), -1, 1, 0, 1e-6, 0),
        new Case("to the last double", Math::exp, 100, 709.7, 0, 1e-4),
        new Case("noisy end", x -> (Math.exp(x) - 1) / x, 0, 1, 1e-6, 0));
  }

  @ParameterizedTest
  @MethodSource("gapsAtEndsAndRoots")
  void aTableWithoutItsFunctionHasGapsOnlyAtEndsAndRoots(Case c) {
    Table table = c.check(c.designer());
    assertThat(table.gaps()).isNotEmpty();
    for (Gap gap : table.gaps()) {
      boolean atAnEnd = gap.lo() <= Math.nextUp(c.lo()) || gap.hi() >= Math.nextDown(c.hi());
      assertThat(atAnEnd || Math.abs(c.f().applyAsDouble(gap.lo())) < 1e-5).as("%s", gap).isTrue();
    }
  }

  @Test
  void anExactRootKeepsItsValue() {
    assertThat(Designer.of(Math::sin, -1, 1).toTolerance(0, 1e-6).applyAsDouble(0)).isZero();
    assertThat(Designer.of(Math::sqrt, 0, 1).toTolerance(0, 1e-6).applyAsDouble(0)).isZero();
  }

  static Stream<Case> gapsAnywhere() {
    return Stream.concat(
        Stream.of(
            new Case("1/x", x -> 1 / x, -1, 1, 1e-6, 0, 0),
            new Case("1/x²", x -> 1 / (x * x), -1, 1, 1e-6, 0, 0),
            new Case("1/x, relative", x -> 1 / x, -1, 2, 0, 1e-6, 0),
            new Case("tan", Math::tan, 0, 10, 1e-6, 0, Math.PI / 2),
            new Case("tan, relative", Math::tan, 0, 10, 0, 1e-6, Math.PI / 2, Math.PI),
            new Case("sinc", x -> Math.sin(x) / x, -1, 3, 1e-6, 0, 0),
            new Case("hole", x -> Math.sqrt(Math.abs(x - 1) - 1e-3), 0, 3, 1e-6, 0, 0.999, 1.001),
            new Case("sin(1/x)", x -> Math.sin(1 / x), -1, 1, 1e-6, 0, 0),
            new Case("many steps", Math::floor, 0, 1000, 1e-6, 0, 1, 500, 999)),
        Stream.concat(whole(), gapsAtEndsAndRoots())
            .filter(c -> c.name().matches("tariff|sign|special case|noisy.*")));
  }

  @ParameterizedTest
  @MethodSource("gapsAnywhere")
  void aTableWithItsFunctionLeavesNarrowGaps(Case c) {
    assertThat(c.check(c.designer().withGaps()).gaps()).isNotEmpty();
  }

  @Test
  void aGapAmongIntegersHoldsOnlyTheBadOne() {
    Table table = Designer.of(i -> 1 / (i - 5), 0, 10).onIntegers().withGaps().toTolerance(0, 1e-6);
    assertThat(table.lookup(5)).isNaN();
    for (int i : new int[] {0, 4, 6, 10}) {
      assertThat(table.lookup(i)).isCloseTo(1.0 / (i - 5), withinPercentage(1e-4));
    }
  }

  @Test
  void aTreeOfThousandsOfLeavesIsAllSteps() {
    SplittableRandom random = new SplittableRandom(8);
    double[] cuts = random.doubles(3000, 0, 10).sorted().toArray();
    DoubleUnaryOperator leaves = x -> Math.sqrt(Math.abs(Arrays.binarySearch(cuts, x) + 1));
    Table table = Designer.of(leaves, 0, 10).toTolerance(1e-6);
    assertThat(table.gaps()).isEmpty();
    Arrays.stream(cuts)
        .flatMap(c -> DoubleStream.of(Math.nextDown(c), c, Math.nextUp(c)))
        .forEach(x -> assertHoldsAt(leaves, table, x));
  }

  /** Up to four pieces with jumps between them, each with a kink, a root, a cusp or a pole. */
  private static Case randomFormula(int seed, boolean poles) {
    SplittableRandom random = new SplittableRandom(seed);
    double width = Math.pow(10, random.nextDouble(-12, 12));
    double height = Math.pow(10, random.nextDouble(-30, 30));
    double lo = width * new double[] {0, -0.4, 1, 30}[random.nextInt(4)];
    int count = random.nextInt(1, 5);
    double[] starts = new double[count];
    double[] centres = new double[count];
    DoubleUnaryOperator[] pieces = new DoubleUnaryOperator[count];
    for (int i = 0; i < count; i++) {
      starts[i] = lo + width * (i + (i == 0 ? 0 : random.nextDouble(-0.2, 0.2))) / count;
      centres[i] = lo + width * (i + random.nextDouble(0.3, 0.7)) / count;
      double a = random.nextDouble(0.5, 2) * (random.nextBoolean() ? 1 : -1);
      pieces[i] =
          switch (random.nextInt(poles ? 9 : 6)) {
            case 0 -> u -> a + Math.abs(u) / 3;
            case 1 -> u -> Math.sin(9 * a * u);
            case 2 -> u -> Math.exp(a * u) - 1;
            case 3 -> u -> a * Math.sqrt(Math.abs(u));
            case 4 -> u -> a * Math.max(0, u);
            case 5 -> u -> a * u * u;
            case 6 -> u -> a / u;
            case 7 -> u -> a * Math.log(Math.abs(u));
            default -> u -> a / Math.sqrt(Math.abs(u));
          };
    }
    DoubleUnaryOperator f =
        x -> {
          int i = count - 1;
          while (i > 0 && x < starts[i]) {
            i--;
          }
          return height * pieces[i].applyAsDouble((x - centres[i]) / width);
        };
    double error = Math.pow(10, random.nextDouble(-7, -2));
    int kind = random.nextInt(3);
    return new Case(
        "seed " + seed,
        f,
        lo,
        lo + width,
        kind == 0 ? 0 : error * height * (kind == 1 ? 1 : 1e-3),
        kind == 1 ? 0 : error,
        DoubleStream.concat(Arrays.stream(starts), Arrays.stream(centres)).toArray());
  }

  static IntStream seeds() {
    return IntStream.range(0, CASES);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aRandomFormulaKeepsItsBound(int seed) {
    boolean gaps = seed % 2 == 0;
    Case c = randomFormula(seed, gaps);
    c.check(gaps ? c.designer().withGaps() : c.designer());
  }

  @Test
  void aLargeTableHasNoGapThatSavesNothing() {
    Table table = Designer.of(Math::exp, -700, 709).toTolerance(0, 1e-5);
    assertThat(table.gaps()).allMatch(gap -> gap.lo() > 700);
    Designer overflowing = Designer.of(Math::exp, 700, 709);
    assertThatIllegalArgumentException()
        .isThrownBy(() -> overflowing.toTolerance(0, 1e-5))
        .withMessageContaining("scale it down");
  }

  @Test
  void aRelativeErrorGetsTheMatchingDensity() {
    // For exp, ∫|f''/f|^(1/2) is the interval's width, and a centred segment errs by mass² / 16.
    Table table = Designer.of(Math::exp, 0, 30).toTolerance(0, 1e-5, Partition.OPTIMIZED);
    double ideal = 30 / Math.sqrt(16 * table.boundShare() * 1e-5);
    assertThat((double) table.segments()).isBetween(ideal, 1.15 * ideal);
  }

  @Test
  void aDefaultToleranceShrinksWithASmallFunction() {
    Table table = Designer.of(RoughDesignTest::planck, 1e12, 1e14).toDefaultTolerance(1e-6);
    assertThat(table.tolerance()).isCloseTo(5.1194e-18, withinPercentage(0.01));
    assertThat(table.lookup(1e12)).isCloseTo(8.4995e-14, withinPercentage(0.01));
    assertThat(Designer.of(x -> 2e-3 * x, 0, 1).toDefaultTolerance(1e-6).tolerance())
        .isEqualTo(1e-6);
    assertThat(Designer.of(x -> 0, 0, 1).toDefaultTolerance(1e-6).tolerance()).isEqualTo(1e-6);
    assertThat(Designer.of(x -> 9 * x, 0, 1).toDefaultTolerance(0.1).tolerance()).isEqualTo(0.1);
  }

  record Refused(Case c, boolean gaps, String offers) {}

  static Stream<Refused> refusals() {
    return Stream.of(
        new Refused(new Case("exp", Math::exp, 0, 30, 1e-6, 0), true, "rtol tolerance"),
        new Refused(new Case("large", x -> 1e12 * x, 0, 3, 1e-6, 0), false, "rtol tolerance"),
        new Refused(new Case("strong pole", x -> Math.pow(x, -4), -1, 1, 1e-6, 0), true, "rtol"),
        new Refused(new Case("decades", x -> 1 / x, 1e-9, 1, 1e-6, 0), false, "rtol"),
        new Refused(new Case("underflow", x -> Math.exp(-x), 0, 999, 0, 1e-5), true, "tolerance"),
        new Refused(new Case("tight", Math::exp, 0, 30, 0, 1e-15), true, "rtol"),
        new Refused(new Case("float", x -> (float) Math.exp(x), 0, 30, 0, 1e-8), true, "rtol"),
        new Refused(
            new Case("rounded", x -> Math.rint(1e5 * Math.sin(x)) / 1e5, 0, 9, 0, 1e-6),
            false,
            "tolerance"));
  }

  @ParameterizedTest
  @MethodSource("refusals")
  void aRefusalsRemedyWorksAtTheFirstTry(Refused refused) {
    Case c = refused.c();
    Designer designer = refused.gaps() ? c.designer().withGaps() : c.designer();
    String message =
        catchThrowableOfType(DesignException.class, () -> c.check(designer)).getMessage();
    for (String offer : refused.offers().split(" ", -1)) {
      Matcher remedy =
          Pattern.compile(
                  "Narrow.*" + offer + "\\D*(\\d[\\d.]*e[-+]\\d+)", Pattern.CASE_INSENSITIVE)
              .matcher(message);
      assertThat(remedy.find()).as(message).isTrue();
      double figure = Double.parseDouble(remedy.group(1));
      assertHolds(
          c.f(),
          offer.equals("rtol")
              ? designer.toTolerance(0, figure)
              : designer.toTolerance(figure, c.rtol()));
    }
  }

  @Test
  void aPoleInsideNeedsTheFunctionAndAWideHoleIsRefusedEvenSo() {
    assertThat(
            catchThrowableOfType(
                DesignException.class, () -> Designer.of(Math::tan, 1, 2).toTolerance(0, 1e-6)))
        .hasMessageContaining("pole at x = 1.5707");
    Designer holed = Designer.of(x -> Math.sqrt(x - 0.011), 0, 1).withGaps();
    assertThat(catchThrowableOfType(DesignException.class, () -> holed.toTolerance(1e-6)).reason())
        .isEqualTo(Reason.UNDEFINED);
  }

  @Test
  void refusesBadFigures() {
    for (double rtol : new double[] {-1e-6, 1, Double.NaN}) {
      assertThatIllegalArgumentException()
          .isThrownBy(() -> Designer.of(x -> x, 0, 1).toTolerance(0, rtol))
          .withMessageContaining("rtol must be");
    }
  }
}
