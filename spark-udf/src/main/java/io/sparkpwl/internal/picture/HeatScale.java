package io.sparkpwl.internal.picture;

import io.sparkpwl.internal.picture.PictureAxis.Tick;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;

/**
 * How a heat map's colours follow the density: by a root, so that thin regions show beside a peak.
 *
 * @param ticks for the colour bar
 */
public record HeatScale(double peak, double exponent, List<Tick> ticks) {
  /** The root is high enough that all but this share of the mass has at least that shade. */
  private static final double FAINT_MASS = 0.05;

  private static final double FAINT_SHADE = 0.25;

  static HeatScale of(double[] densities) {
    double[] sorted = Arrays.stream(densities).sorted().toArray();
    double peak = sorted[sorted.length - 1] > 0 ? sorted[sorted.length - 1] : 1;
    double rest = FAINT_MASS * Arrays.stream(sorted).sum();
    int faint = 0;
    while (faint < sorted.length - 1 && rest >= sorted[faint]) {
      rest -= sorted[faint++];
    }
    double needed = Math.log(FAINT_SHADE) / Math.log(Math.min(0.5, sorted[faint] / peak));
    double exponent = Math.max(0.2, Math.min(0.5, needed));
    List<Tick> ticks =
        DoubleStream.of(0, 0.25, 0.5, 0.75, 1)
            .mapToObj(shade -> BigDecimal.valueOf(peak * Math.pow(shade, 1 / exponent)))
            .map(at -> at.round(new MathContext(2, RoundingMode.DOWN)).stripTrailingZeros())
            .distinct()
            .map(at -> new Tick(at.doubleValue(), Tick.text(at, peak >= 0.01 && peak < 1e5)))
            .toList();
    return new HeatScale(peak, exponent, ticks);
  }

  /** How far along the colours a density is, from 0 to 1. */
  public double shade(double density) {
    return Math.pow(density / peak, exponent);
  }
}
