package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.Optional;

/**
 * A table as a float texture that is fine enough for hardware filtering to keep its tolerance.
 *
 * <p>A texture unit's weight has only 8 fraction bits, so each segment is cut into equal cells. The
 * cells wrap into rows, which keeps float coordinates exact at any size; a row's last texel repeats
 * as the first of the next.
 */
final class TextureLayout {
  /** As in tables.cu. */
  private static final int CELLS_PER_ROW = 1 << 12;

  /** 16 MiB of texels. A larger texture would miss the cache on every fetch. */
  private static final int MAX_CELLS = 1 << 22;

  /** A whole step of the weight: twice the error of the kernel's own rounding, as a margin. */
  private static final double WEIGHT_ERROR = 0x1p-8;

  /** One rounding of the texel to a float, and three in the filter. */
  private static final double FLOAT_ERROR = 4 * 0x1p-24;

  /** The largest texel is near 2^this, which leaves 65 decades of floats for a density's tail. */
  private static final int TOP_EXPONENT = 100;

  /** Below this, a weighted texel may be flushed to zero. */
  private static final double FLUSHED = 0x1p-116;

  private final double[] values;
  final int cellsPerSegment;

  /** The table's value for a texel of 1: a power of two. */
  final double unit;

  private TextureLayout(double[] values, int cellsPerSegment, double unit) {
    this.values = values;
    this.cellsPerSegment = cellsPerSegment;
    this.unit = unit;
  }

  /** The coarsest layout within the error that the lookup has to spare; empty if there is none. */
  static Optional<TextureLayout> of(Lookup lookup) {
    Table table = lookup.table();
    double[] values = table.values();
    // A filter would spread a gap's NaN, and could not place an argument on a step at the very end.
    if (!table.gaps().isEmpty() || table.knots()[table.segments() - 1] == table.hi()) {
      return Optional.empty();
    }
    double largest = Arrays.stream(values).map(Math::abs).max().orElseThrow();
    double unit = Math.max(Math.scalb(1.0, Math.getExponent(largest) - TOP_EXPONENT), 0x1p-900);
    double cells = 1;
    for (int i = 0; i + 1 < values.length; i++) {
      double left = Math.abs(values[i]);
      double right = Math.abs(values[i + 1]);
      double nearest = (values[i] < 0) != (values[i + 1] < 0) ? 0 : Math.min(left, right);
      double allowed = spare(table, nearest);
      if (Double.isFinite(lookup.relativeSlack())) {
        allowed = Math.min(allowed, lookup.relativeSlack() * nearest);
      }
      double forWeight = allowed - FLOAT_ERROR * Math.max(left, right) - FLUSHED * unit;
      if (!(forWeight > 0)) {
        return Optional.empty();
      }
      cells = Math.max(cells, Math.abs(values[i + 1] - values[i]) * WEIGHT_ERROR / forWeight);
    }
    return Math.ceil(cells) * (values.length - 1) > MAX_CELLS
        ? Optional.empty()
        : Optional.of(new TextureLayout(values, (int) Math.ceil(cells), unit));
  }

  /** The error that may be added where the table has this magnitude. */
  private static double spare(Table table, double magnitude) {
    // The function may be smaller than the table, by the error itself.
    double relative =
        table.rtol() * Math.max(0, magnitude - table.tolerance()) / (1 + table.rtol());
    return (1 - table.boundShare()) * Math.max(table.tolerance(), relative);
  }

  int width() {
    return Math.min(cells(), CELLS_PER_ROW) + 1;
  }

  float[] texels() {
    int width = width();
    float[] texels = new float[width * (cells() / CELLS_PER_ROW + 1)];
    for (int i = 0; i < texels.length; i++) {
      int cell = Math.min(i / width * CELLS_PER_ROW + i % width, cells());
      int segment = cell / cellsPerSegment;
      double share = (double) (cell % cellsPerSegment) / cellsPerSegment;
      double rise = share == 0 ? 0 : share * (values[segment + 1] - values[segment]);
      texels[i] = (float) ((values[segment] + rise) / unit);
    }
    return texels;
  }

  private int cells() {
    return (values.length - 1) * cellsPerSegment;
  }
}
