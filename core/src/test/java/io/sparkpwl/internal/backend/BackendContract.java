package io.sparkpwl.internal.backend;

import static org.assertj.core.api.Assertions.assertThat;

import io.sparkpwl.design.Designer;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.function.DoubleUnaryOperator;
import java.util.stream.DoubleStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.junit.jupiter.params.provider.ValueSource;

/** What every backend must do with tables. A backend's test extends this class. */
public abstract class BackendContract {
  protected abstract Backend open();

  /** Whether results must equal the row path's bit for bit, as on a CPU. */
  protected abstract boolean bitForBit();

  /** A function, and its interpolant with the error bound h² max|f''| / 8. */
  public record Case(String name, DoubleUnaryOperator exact, Lookup lookup) {
    @Override
    public String toString() {
      return name;
    }
  }

  public static Stream<Case> cases() {
    DoubleUnaryOperator bell = x -> Math.exp(-x * x / 2);
    DoubleUnaryOperator wave = x -> Math.sin(x - 1.7e9);
    double[] warped = new double[4001];
    Arrays.setAll(warped, i -> 3 * Math.pow(i / 4000.0, 3) - 1);
    return Stream.of(
        uniform("even", bell, Symmetry.EVEN, 0, 8, 4096, 1e-6),
        uniform("odd, of both signs", Math::sin, Symmetry.ODD, 0, 5, 3000, 1e-6),
        uniform("no symmetry", Math::sin, Symmetry.NONE, -3, 7, 777, 1e-3),
        uniform("tight", Math::sin, Symmetry.NONE, -1, 1, 40_000, 1e-9),
        uniform("far from 0", wave, Symmetry.NONE, 1.7e9, 1.7e9 + 8, 4096, 1e-6),
        listed("listed knots", Math::cos, warped, 1e-6),
        listed("listed knots, loose", Math::cos, warped, 1e-3));
  }

  private static Case uniform(
      String name,
      DoubleUnaryOperator f,
      Symmetry symmetry,
      double lo,
      double hi,
      int segments,
      double tolerance) {
    double width = (hi - lo) / segments;
    double[] values = new double[segments + 1];
    Arrays.setAll(values, i -> f.applyAsDouble(lo + i * width));
    Table table = Table.uniform(lo, hi, values).withAccuracy(tolerance, width * width / 8);
    return new Case(name, f, new Lookup(table, symmetry, Double.POSITIVE_INFINITY));
  }

  private static Case listed(String name, DoubleUnaryOperator f, double[] knots, double tolerance) {
    double widest = knots[knots.length - 1] - knots[knots.length - 2];
    Table table = Table.of(knots, Arrays.stream(knots).map(f).toArray());
    return new Case(name, f, Lookup.of(table.withAccuracy(tolerance, widest * widest / 8)));
  }

  @ParameterizedTest
  @MethodSource("cases")
  public void isWithinToleranceOnAndBetweenKnots(Case c) {
    Table table = c.lookup().table();
    DoubleStream nearKnots =
        Arrays.stream(table.knots())
            .flatMap(k -> DoubleStream.of(Math.nextDown(k), k, Math.nextUp(k)))
            .filter(x -> x >= table.lo() && x <= table.hi());
    DoubleStream between = new SplittableRandom(1).doubles(20_000, table.lo(), table.hi());
    boolean mirrored = c.lookup().symmetry() != Symmetry.NONE;
    check(
        c,
        DoubleStream.concat(nearKnots, between)
            .flatMap(x -> mirrored ? DoubleStream.of(x, -x) : DoubleStream.of(x))
            .toArray());
  }

  @ParameterizedTest
  @MethodSource("cases")
  public void givesNaNWhereTheTableDoesNotReach(Case c) {
    Table table = c.lookup().table();
    double first = c.lookup().symmetry() == Symmetry.NONE ? table.lo() : -table.hi();
    double[] beyond = {
      Double.NaN,
      Double.POSITIVE_INFINITY,
      Double.NEGATIVE_INFINITY,
      Double.MAX_VALUE,
      -1e300,
      Math.nextUp(table.hi()),
      Math.nextDown(first)
    };
    double[] x = new double[200];
    Arrays.setAll(x, i -> i % 3 == 0 ? table.hi() : beyond[i % beyond.length]);
    double[] out = evaluate(c.lookup(), x);
    for (int i = 0; i < x.length; i++) {
      assertThat(Double.isNaN(out[i])).as("NaN at %s", x[i]).isEqualTo(i % 3 != 0);
    }
  }

  @ParameterizedTest
  @ValueSource(ints = {0, 1, 3, 4, 7, 9, 17, 255, 257, 1025, 4096, 300_001})
  public void fillsExactlyTheRowsAskedFor(int count) {
    Case c = cases().findFirst().orElseThrow();
    double[] x = new SplittableRandom(count).doubles(count + 16, -8, 8).toArray();
    double[] before = x.clone();
    double[] out = new double[x.length];
    Arrays.fill(out, -7);
    try (Backend backend = open()) {
      backend.prepare(c.lookup()).evaluate(x, out, count);
    }
    compare(c, x, out, count);
    assertThat(Arrays.copyOfRange(out, count, out.length)).containsOnly(-7);
    assertThat(x).isEqualTo(before);
  }

  @Test
  public void keepsARelativeBoundAndLeavesGapsUnanswered() {
    DoubleUnaryOperator stepped = x -> Math.exp(x) + (x < 0 ? 0 : x < 2 ? 1 : 3);
    assertKeepsItsBound(Math::exp, Designer.of(Math::exp, -30, 30).toTolerance(0, 1e-4));
    assertKeepsItsBound(stepped, Designer.of(stepped, -3, 3).toTolerance(1e-3, 1e-3));
    assertKeepsItsBound(Math::tan, Designer.of(Math::tan, -1, 2).withGaps().toTolerance(0, 1e-3));
  }

  private void assertKeepsItsBound(DoubleUnaryOperator f, Table table) {
    double[] x =
        DoubleStream.concat(
                Arrays.stream(table.knots())
                    .flatMap(k -> DoubleStream.of(Math.nextDown(k), k, Math.nextUp(k))),
                new SplittableRandom(2).doubles(20_000, table.lo(), table.hi()))
            .toArray();
    double[] out = evaluate(Lookup.of(table), x);
    double worst = 0;
    for (int i = 0; i < x.length; i++) {
      assertThat(Double.isNaN(out[i])).isEqualTo(Double.isNaN(table.lookup(x[i])));
      double exact = f.applyAsDouble(x[i]);
      if (Math.abs(out[i] - exact) > 0) {
        double bound = Math.max(table.tolerance(), table.rtol() * Math.abs(exact));
        worst = Math.max(worst, Math.abs(out[i] - exact) / bound);
      }
    }
    assertThat(worst).isBetween(0.5, 1.0);
  }

  @Test
  public void foldsAProbabilityAboutOneHalf() {
    Table line = Table.uniform(0.125, 0.5, new double[] {-3, 0});
    double[] p = new double[600];
    Arrays.setAll(p, i -> new double[] {0.25, 0.75, 0.0625, 0.9375, -0.25, 1.25}[i % 6]);
    double[] out = evaluate(new Lookup(line, Symmetry.COMPLEMENT, 0), p);
    assertThat(out).startsWith(-2, 2, Double.NaN, Double.NaN, Double.NaN, Double.NaN);
  }

  @Test
  public void kernelsOfOneBackendTakeTurns() {
    Case[] cases = cases().toArray(Case[]::new);
    try (Backend backend = open()) {
      TableKernel[] kernels =
          Arrays.stream(cases).map(c -> backend.prepare(c.lookup())).toArray(TableKernel[]::new);
      for (int turn = 0; turn < 2 * cases.length; turn++) {
        Case c = cases[turn % cases.length];
        Table table = c.lookup().table();
        double[] x = new SplittableRandom(turn).doubles(999, table.lo(), table.hi()).toArray();
        double[] out = new double[x.length];
        kernels[turn % cases.length].evaluate(x, out, x.length);
        compare(c, x, out, x.length);
      }
    }
  }

  private void check(Case c, double[] x) {
    compare(c, x, evaluate(c.lookup(), x), x.length);
  }

  private double[] evaluate(Lookup lookup, double[] x) {
    double[] out = new double[x.length];
    try (Backend backend = open()) {
      backend.prepare(lookup).evaluate(x, out, x.length);
    }
    return out;
  }

  private void compare(Case c, double[] x, double[] out, int count) {
    double worst = 0;
    for (int i = 0; i < count; i++) {
      worst = Math.max(worst, Math.abs(out[i] - c.exact().applyAsDouble(x[i])));
    }
    assertThat(worst).isBetween(0.0, c.lookup().table().tolerance());
    if (bitForBit()) {
      assertThat(Arrays.copyOf(out, count))
          .isEqualTo(Arrays.stream(x, 0, count).map(c.lookup()::at).toArray());
    }
  }
}
