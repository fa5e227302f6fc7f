package io.sparkpwl.design;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatExceptionOfType;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import io.sparkpwl.table.Table;
import io.sparkpwl.testing.Slow;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleUnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.assertj.core.data.Offset;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.MethodSource;

/** Whatever the noise, a design soon gives a table that holds, or a refusal. */
@Slow
class NoisyDesignTest {
  private static final double TOLERANCE = 1e-6;
  private static final double HI = 4;

  /** Far under the stated budget: a second's worth. */
  private static final int MOST_POINTS = 8_000_000;

  private static final int MOST_CALLS = 100;

  /** Cases for each kind of noise and way of designing. {@code -Dpwl.noiseCases} gives more. */
  private static final int CASES = Integer.getInteger("pwl.noiseCases", 2);

  enum Kind {
    FLOAT,
    ROUNDED,
    RANDOM;

    /** The smooth function, off by up to {@code height}. */
    DoubleUnaryOperator on(DoubleUnaryOperator smooth, double height) {
      return switch (this) {
        // Floats under 2 round by up to 2^-24. The wave is scaled to make that the height.
        case FLOAT -> x -> height * 0x1p24 * (float) (2 * smooth.applyAsDouble(x));
        case ROUNDED -> x -> Math.rint(smooth.applyAsDouble(x) / (2 * height)) * 2 * height;
        case RANDOM ->
            x ->
                smooth.applyAsDouble(x)
                    + new SplittableRandom(Double.doubleToLongBits(x)).nextDouble(-height, height);
      };
    }
  }

  enum Way {
    TOLERANCE,
    UNIFORM,
    OPTIMIZED,
    INTEGERS,
    FLOATS,
    DECIMALS,
    L2_ERROR,
    SEGMENTS;

    /** Integers get an interval with too many to list. */
    double stretch() {
      return this == INTEGERS ? 1e8 : 1;
    }

    double argument(double x) {
      return switch (this) {
        case INTEGERS -> Math.rint(x);
        case FLOATS -> (float) x;
        case DECIMALS -> Math.rint(x * 1e7) / 1e7;
        default -> x;
      };
    }

    Table design(Designer designer, double error) {
      return switch (this) {
        case TOLERANCE -> designer.toTolerance(error);
        case UNIFORM -> designer.toTolerance(error, Partition.UNIFORM);
        case OPTIMIZED -> designer.toTolerance(error, Partition.OPTIMIZED);
        case INTEGERS -> designer.onIntegers().toTolerance(error);
        case FLOATS -> designer.onFloats().toTolerance(error);
        case DECIMALS -> designer.onDecimals(7).toTolerance(error);
        case L2_ERROR -> designer.toL2Error(error, Partition.OPTIMIZED, Fit.PROJECTION);
        case SEGMENTS -> designer.withSegments(2000, Partition.UNIFORM, Fit.INTERPOLATION);
      };
    }
  }

  /** The noise's height is {@code share} of the tolerance. */
  record Case(Way way, Kind kind, double share, double frequency) {}

  /** Each way meets noise of a tenth, and sizes from 0.01 to 100, most of them near the limit. */
  static Stream<Case> cases() {
    SplittableRandom random = new SplittableRandom(13);
    Stream.Builder<Case> cases = Stream.builder();
    for (Way way : Way.values()) {
      cases.add(new Case(way, Kind.RANDOM, 0.1, 1));
      for (Kind kind : Kind.values()) {
        for (int i = 0; i < CASES; i++) {
          double decades = i % 2 == 0 ? random.nextDouble(-1, 0) : random.nextDouble(-2, 2);
          cases.add(new Case(way, kind, Math.pow(10, decades), random.nextDouble(0.5, 3)));
        }
      }
    }
    return cases.build();
  }

  @ParameterizedTest
  @MethodSource("cases")
  void aTableThatHoldsOrARefusalWhoseRemedyWorks(Case c) {
    DoubleUnaryOperator f =
        c.kind().on(x -> Math.sin(c.frequency() * x / c.way().stretch()), c.share() * TOLERANCE);
    try {
      assertHolds(c.way(), f, TOLERANCE);
    } catch (DesignException refusal) {
      assertThat(c.share()).as(refusal.getMessage()).isGreaterThan(0.125);
      Matcher remedy = Pattern.compile("about (\\S+)\\.$").matcher(refusal.getMessage());
      assertThat(remedy.find()).as(refusal.getMessage()).isTrue();
      assertHolds(c.way(), f, Double.parseDouble(remedy.group(1)));
    }
  }

  private static void assertHolds(Way way, DoubleUnaryOperator f, double error) {
    AtomicInteger calls = new AtomicInteger();
    AtomicInteger points = new AtomicInteger();
    double hi = HI * way.stretch();
    Designer designer =
        Designer.ofVectorized(
            x -> {
              assertThat(calls.incrementAndGet()).isLessThanOrEqualTo(MOST_CALLS);
              assertThat(points.addAndGet(x.length)).isLessThanOrEqualTo(MOST_POINTS);
              return Arrays.stream(x).map(f).toArray();
            },
            0,
            hi);
    Table table = way.design(designer, error);
    double[] errors =
        new SplittableRandom(5)
            .doubles(100_000, 0, hi)
            .map(way::argument)
            .map(x -> Math.abs(table.lookup(x) - f.applyAsDouble(x)))
            .toArray();
    assertThat(Arrays.stream(errors).max().orElseThrow()).isLessThanOrEqualTo(table.tolerance());
    if (way == Way.L2_ERROR) {
      double meanSquare = Arrays.stream(errors).map(e -> e * e).average().orElseThrow();
      assertThat(Math.sqrt(meanSquare * hi)).isLessThanOrEqualTo(1.05 * error);
    } else if (way != Way.SEGMENTS) {
      assertThat(table.tolerance()).isEqualTo(error);
    }
  }

  @Test
  void slightNoiseCostsFewSegments() {
    int clean = Designer.of(Math::sin, 0, 5).toTolerance(TOLERANCE).segments();
    assertThat(Designer.of(x -> (float) Math.sin(x), 0, 5).toTolerance(TOLERANCE).segments())
        .isLessThan(clean * 5 / 4);
  }

  @Test
  void slightNoiseDoesNotPassForCurvature() {
    // For x², the interpolant's L2 error on [0, 1] is 1 / (√30 N²).
    Designer parabola = Designer.of(x -> (float) (x * x), 0, 1);
    Table table = parabola.withSegments(10, Partition.OPTIMIZED, Fit.INTERPOLATION);
    Offset<Double> onePercent = Offset.offset(1e-4 / Math.sqrt(30));
    assertThat(parabola.measuredL2(table)).isCloseTo(0.01 / Math.sqrt(30), onePercent);
    assertThat(parabola.predictedL2(10, Partition.OPTIMIZED, Fit.INTERPOLATION))
        .isCloseTo(0.01 / Math.sqrt(30), onePercent);
  }

  @Test
  void aPatchOfNoiseAmongFloatsIsSeenAtEveryFloat() {
    DoubleUnaryOperator noisy = Kind.ROUNDED.on(x -> 7.3 * x, 3e-6);
    DoubleUnaryOperator f = x -> x > 2 && x < 2.01 ? noisy.applyAsDouble(x) : 7.3 * x;
    Table table = Designer.of(f, 0, 10).onFloats().toTolerance(TOLERANCE);
    double worst = 0;
    for (float x = 1.99f; x < 2.02f; x = Math.nextUp(x)) {
      worst = Math.max(worst, Math.abs(table.lookup(x) - f.applyAsDouble(x)));
    }
    assertThat(worst).isLessThanOrEqualTo(TOLERANCE);
  }

  @Test
  void aPoleIsNamedBeforeNoise() {
    Designer designer = Designer.of(Kind.RANDOM.on(Math::tan, 1e-5), 0, 3);
    assertThat(catchThrowableOfType(DesignException.class, () -> designer.toTolerance(TOLERANCE)))
        .hasMessageContaining("pole at x = 1.5707");
  }

  @ParameterizedTest
  @EnumSource
  void anInterruptEndsTheDesignAtOnce(Way way) {
    AtomicInteger calls = new AtomicInteger();
    DoubleUnaryOperator f =
        x -> {
          if (calls.incrementAndGet() == 1000) {
            Thread.currentThread().interrupt();
          }
          return x;
        };
    try {
      assertThatExceptionOfType(CancellationException.class)
          .isThrownBy(() -> way.design(Designer.of(f, 0, HI * way.stretch()), TOLERANCE));
    } finally {
      assertThat(Thread.interrupted()).isTrue();
    }
    assertThat(calls).hasValue(1000);
  }
}
