package io.sparkpwl.internal.distributions;

import io.sparkpwl.internal.functions.Scaling;
import java.util.Locale;

/** What can be asked of a distribution, with SciPy's names. */
public enum Statistic {
  PDF("density", Scaling.DENSITY),
  LOGPDF("log density", Scaling.LOG_DENSITY),
  CDF("probability below x", Scaling.CDF),
  SF("probability above x (the survival function)", Scaling.CDF),
  PPF("x that has probability p below it (the quantile)", Scaling.QUANTILE),
  ISF("x that has probability p above it", Scaling.QUANTILE),
  LOGCDF("log probability below x", Scaling.CDF),
  LOGSF("log probability above x", Scaling.CDF);

  final String meaning;
  final Scaling scaling;

  Statistic(String meaning, Scaling scaling) {
    this.meaning = meaning;
    this.scaling = scaling;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  boolean isLogOfTail() {
    return this == LOGCDF || this == LOGSF;
  }

  /** 1 if it never falls, -1 if it never rises, and else 0. */
  int direction() {
    return this == PDF || this == LOGPDF
        ? 0
        : this == CDF || this == PPF || this == LOGCDF ? 1 : -1;
  }

  double of(Law law, double x) {
    if (Double.isNaN(x)) {
      return x;
    }
    return switch (this) {
      case PDF -> law.density(x);
      case LOGPDF -> law.logDensity(x);
      case CDF, SF -> law.tail(x, this == SF);
      case PPF, ISF -> QuantileSearch.find(law, x, this == ISF);
      case LOGCDF, LOGSF -> law.logTail(x, this == LOGSF);
    };
  }

  /** Its value at 1 − x, to the digits that x has. */
  double ofComplement(Law law, double x) {
    if (scaling == Scaling.QUANTILE) {
      return QuantileSearch.find(law, x, this == PPF);
    }
    return (this == CDF ? SF : this == SF ? CDF : this).of(law.mirrored(), x);
  }
}
