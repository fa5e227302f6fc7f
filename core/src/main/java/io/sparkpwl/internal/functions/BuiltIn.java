package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.functions.BuiltInFunction.Formula;
import io.sparkpwl.table.Table;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.apache.commons.numbers.gamma.Erf;

/**
 * The built-in functions that have no shapes, and a table of their own making. A constant here is
 * all that a new one needs, to be in SQL on every backend. Each has a table where arguments are
 * common, and an accurate formula for the rest. Tables reach far, since a loop that ever calls the
 * formula compiles to slower code.
 */
@SuppressWarnings("ImmutableEnumChecker") // The formulas are pure, and the lists unmodifiable.
public enum BuiltIn implements BuiltInFunction {
  GAUSS(
      List.of("x", "mean", "sd"),
      new Help("the normal density", "1", "0.242"),
      Scaling.DENSITY,
      ClosedForms::normalDensity,
      Symmetry.EVEN,
      tolerance -> 16),
  CAUCHY(
      List.of("x", "x0", "gamma"),
      new Help("the Cauchy (Lorentzian) density", "1", "0.1592"),
      Scaling.DENSITY,
      ClosedForms::cauchyDensity,
      Symmetry.EVEN,
      tolerance -> 32),
  BESSELJ0(
      List.of("x"),
      new Help("the Bessel function of the first kind and order 0", "2", "0.2239"),
      Scaling.PLAIN,
      (x, location, scale) -> BesselJ0.value(x),
      Symmetry.EVEN,
      // J0 never flattens, so its table grows with its reach.
      tolerance -> tolerance >= 1e-7 ? 256 : 32),
  NORM_CDF(
      List.of("x", "mean", "sd"),
      new Help("the normal cumulative distribution function", "1.96", "0.975"),
      Scaling.CDF,
      ClosedForms::normalCdf,
      // 1 - cdf(-x) would lose the lower tail's relative accuracy.
      Symmetry.NONE,
      tolerance -> 16),
  NORM_PPF(
      List.of("p", "mean", "sd"),
      new Help("the normal quantile, the inverse of the cdf", "0.975", "1.96"),
      Scaling.QUANTILE,
      ClosedForms::normalQuantile,
      Symmetry.COMPLEMENT,
      // As near as a double comes to 1, unless that many octaves would make too large a table.
      tolerance -> tolerance >= 1e-8 ? 0x1p-53 : 0x1p-17),
  ERF(
      List.of("x"),
      new Help("the error function", "0.5", "0.5205"),
      Scaling.PLAIN,
      (x, location, scale) -> Erf.value(x),
      Symmetry.ODD,
      tolerance -> 16);

  private static final int TRIAL_SEGMENTS = 4096;

  private final List<String> parameters;
  private final Help help;
  private final Scaling scaling;
  private final Formula formula;
  private final Symmetry symmetry;

  /** For a tolerance, the largest magnitude that the table covers, or the smallest probability. */
  private final DoubleUnaryOperator reach;

  BuiltIn(
      List<String> parameters,
      Help help,
      Scaling scaling,
      Formula formula,
      Symmetry symmetry,
      DoubleUnaryOperator reach) {
    this.parameters = parameters;
    this.help = help;
    this.scaling = scaling;
    this.formula = formula;
    this.symmetry = symmetry;
    this.reach = reach;
  }

  /** The function with this SQL name, in any letter case. */
  public static Optional<BuiltIn> named(String sqlName) {
    return Arrays.stream(values()).filter(f -> f.sqlName().equalsIgnoreCase(sqlName)).findFirst();
  }

  @Override
  public String sqlName() {
    return "pwl_" + name().toLowerCase(Locale.ROOT);
  }

  @Override
  public List<String> parameters() {
    return parameters;
  }

  @Override
  public Help help() {
    return help;
  }

  @Override
  public Scaling scaling() {
    return scaling;
  }

  /** The value to nearly full precision, for every double. */
  public double exact(double x, double location, double scale) {
    return scale > 0 ? formula.exact(x, location, scale) : Double.NaN;
  }

  @Override
  public Formula formula(double... none) {
    return this::exact;
  }

  @Override
  public Optional<Lookup> table(double tolerance, double... none) {
    return Optional.of(design(tolerance));
  }

  /** The exact value for location 0 and scale 1. */
  public double standard(double x) {
    return exact(x, 0, 1);
  }

  /**
   * Designs the standard form's table, which takes up to a tenth of a second: cache it.
   *
   * @throws IllegalArgumentException with the tightest tolerance that can be had, if this is
   *     tighter
   */
  public Lookup design(double tolerance) {
    SmoothDesign design = smoothDesign(tolerance);
    return design
        .refine(design.trial(TRIAL_SEGMENTS), Table.MAX_SEGMENTS, symmetry)
        .orElseThrow(() -> tooTight(tolerance));
  }

  private SmoothDesign smoothDesign(double tolerance) {
    double reach = reach(tolerance);
    Promise promise = new Promise(tolerance, 0, scaling.relativeTolerance(tolerance));
    if (symmetry == Symmetry.COMPLEMENT) {
      return SmoothDesign.byOctave(this::standard, reach, 0.5, promise);
    }
    double lo = symmetry == Symmetry.NONE ? -reach : 0;
    return SmoothDesign.uniform(offset -> standard(lo + offset), lo, reach, promise);
  }

  double reach(double tolerance) {
    return reach.applyAsDouble(tolerance);
  }

  private IllegalArgumentException tooTight(double tolerance) {
    double tight = 1e-12;
    SmoothDesign design = smoothDesign(tight);
    SmoothDesign.Trial trial = design.trial(TRIAL_SEGMENTS);
    double shrink = (double) trial.table().segments() / design.largestUpTo(Table.MAX_SEGMENTS);
    BigDecimal tightest = new BigDecimal(1.05 * tight * trial.excess() * shrink * shrink);
    return new IllegalArgumentException(
        "A tolerance of %s needs more than %d segments for %s. The tightest that can be had is %s."
            .formatted(
                tolerance,
                Table.MAX_SEGMENTS,
                sqlName(),
                tightest.round(new MathContext(2, RoundingMode.UP)).doubleValue()));
  }
}
