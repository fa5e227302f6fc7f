package io.sparkpwl.testing;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;

/** A built-in's value from mpmath, as written by {@code src/test/python/reference_values.py}. */
public record Reference(String function, double x, double location, double scale, double value) {
  public static List<Reference> of(String function) {
    try (InputStream in = Reference.class.getResourceAsStream("/reference/built-ins.csv")) {
      List<Reference> rows =
          new String(in.readAllBytes(), UTF_8)
              .lines()
              .filter(line -> line.startsWith(function + ","))
              .map(line -> line.split(",", -1))
              .map(c -> new Reference(c[0], number(c[1]), number(c[2]), number(c[3]), number(c[4])))
              .toList();
      assertThat(rows).hasSizeGreaterThan(100);
      return rows;
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Fails unless {@code actual} keeps the documented absolute and relative bounds. */
  public void check(double actual, double tolerance) {
    boolean density = function.equals("pwl_gauss") || function.equals("pwl_cauchy");
    double bound =
        density
            ? tolerance / scale
            : function.equals("pwl_norm_ppf") ? tolerance * scale : tolerance;
    if (density || function.equals("pwl_norm_cdf")) {
      bound = Math.min(bound, Math.min(1000 * tolerance, 0.01) * Math.max(value, 1e-300));
    }
    if (!(Math.abs(actual - value) <= Math.max(bound, 1e-305))) {
      throw new AssertionError("%s gave %s at tolerance %s".formatted(this, actual, tolerance));
    }
  }

  private static double number(String text) {
    return Double.parseDouble(text);
  }
}
