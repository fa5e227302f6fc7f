package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.functions.Support;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.function.BiFunction;
import org.apache.commons.statistics.distribution.BetaDistribution;
import org.apache.commons.statistics.distribution.ChiSquaredDistribution;
import org.apache.commons.statistics.distribution.FDistribution;
import org.apache.commons.statistics.distribution.GammaDistribution;
import org.apache.commons.statistics.distribution.NormalDistribution;
import org.apache.commons.statistics.distribution.TDistribution;

/**
 * The families of distributions, with SciPy's names. A constant here is all that SQL needs of one.
 */
@SuppressWarnings("ImmutableEnumChecker") // The lists are unmodifiable, and the functions pure.
public enum Family {
  NORM(
      "normal",
      List.of(),
      Support.LINE,
      (s, on) -> new Law(NormalDistribution.of(0, 1), on, Law.LIGHT, Law.LIGHT)),
  T(
      "Student's t",
      List.of("df"),
      Support.LINE,
      (s, on) -> new Law(TDistribution.of(s[0]), on, s[0], s[0])),
  CHI2(
      "chi-square",
      List.of("df"),
      Support.POSITIVE,
      (s, on) -> new Law(ChiSquaredDistribution.of(s[0]), on, s[0] / 2, Law.LIGHT)),
  F(
      "F",
      List.of("dfn", "dfd"),
      Support.POSITIVE,
      (s, on) -> new Law(FDistribution.of(s[0], s[1]), on, s[0] / 2, s[1] / 2)),
  GAMMA(
      "gamma",
      List.of("a"),
      Support.POSITIVE,
      (s, on) -> new Law(GammaDistribution.of(s[0], 1), on, s[0], Law.LIGHT)),
  BETA(
      "beta",
      List.of("a", "b"),
      Support.UNIT,
      (s, on) -> new Law(BetaDistribution.of(s[0], s[1]), on, s[0], Law.LIGHT));

  /** Beyond these, the formulas have not been checked, and their time has no bound. */
  private static final double LEAST_SHAPE = 1e-3;

  static final double MOST_SHAPE = 1e9;

  private final String title;
  private final List<String> shapes;
  private final Support support;
  private final BiFunction<double[], Support, Law> laws;

  Family(
      String title, List<String> shapes, Support support, BiFunction<double[], Support, Law> laws) {
    this.support = support;
    this.title = title;
    this.shapes = shapes;
    this.laws = laws;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  String title() {
    return title;
  }

  List<String> shapes() {
    return shapes;
  }

  List<String> locationAndScale() {
    return this == NORM ? List.of("mean", "sd") : List.of("loc", "scale");
  }

  Support support() {
    return support;
  }

  /** Empty if a shape is not positive and finite. Only t takes infinity, at which it is normal. */
  Optional<Law> law(double[] values) {
    for (double value : values) {
      if (!(value > 0 && (this == T || Double.isFinite(value)))) {
        return Optional.empty();
      }
    }
    for (int i = 0; i < values.length; i++) {
      if (values[i] < LEAST_SHAPE || (values[i] > MOST_SHAPE && this != T)) {
        throw new IllegalArgumentException(
            "%s must be from %s to %s, where the %s distribution is accurate, but is %s. Keep it in that range%s."
                .formatted(
                    shapes.get(i),
                    LEAST_SHAPE,
                    this == T ? Double.POSITIVE_INFINITY : MOST_SHAPE,
                    title,
                    values[i],
                    values[i] > 1 ? ", or use a limiting form such as the normal" : ""));
      }
    }
    return Optional.of(laws.apply(values, support));
  }
}
