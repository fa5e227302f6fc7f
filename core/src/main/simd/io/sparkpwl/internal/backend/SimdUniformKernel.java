package io.sparkpwl.internal.backend;

import static jdk.incubator.vector.VectorOperators.GE;
import static jdk.incubator.vector.VectorOperators.GT;
import static jdk.incubator.vector.VectorOperators.LE;

import io.sparkpwl.internal.table.Grid;
import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorMask;
import jdk.incubator.vector.VectorSpecies;

/**
 * A uniform table's lookup, with the same roundings as the scalar one. Segments are found a vector
 * at a time, but read by scalar loads, which are faster than the Vector API's checked gather.
 */
final class SimdUniformKernel implements TableKernel {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;

  /** Rows between the two passes, few enough to stay in the first-level cache. */
  private static final int BLOCK = 256;

  /** Adding it rounds to an integer, left in the low bits. AVX2 has no conversion to long. */
  private static final double ROUNDER = 0x1p52;

  private final Lookup lookup;
  private final double lo;
  private final double hi;
  private final double segmentsPerUnit;
  private final double[] values;
  private final long[] segments = new long[BLOCK];
  private final double[] fractions = new double[BLOCK];

  SimdUniformKernel(Lookup lookup) {
    Grid grid = ((Grid.Holder) lookup.table()).grid();
    this.lookup = lookup;
    lo = grid.lo();
    hi = grid.hi();
    segmentsPerUnit = grid.segmentsPerUnit();
    values = grid.padded();
  }

  @Override
  public void evaluate(double[] x, double[] out, int count) {
    int blocked = count - count % BLOCK;
    for (int from = 0; from < blocked; from += BLOCK) {
      locate(x, from);
      interpolate(out, from);
    }
    if (lookup.symmetry() == Symmetry.ODD) {
      for (int i = 0; i < blocked; i++) {
        out[i] = Symmetry.ODD.unfold(out[i], x[i]);
      }
    }
    ScalarBackend.evaluate(lookup, x, out, blocked, count);
  }

  /** A row off the table gets segment 0 and a fraction of NaN, so the next pass needs no test. */
  private void locate(double[] x, int from) {
    long kept = lookup.symmetry() == Symmetry.NONE ? -1L : Long.MAX_VALUE;
    DoubleVector zero = DoubleVector.zero(LANES);
    DoubleVector nan = DoubleVector.broadcast(LANES, Double.NaN);
    for (int i = 0; i < BLOCK; i += LANES.length()) {
      DoubleVector folded =
          DoubleVector.fromArray(LANES, x, from + i)
              .reinterpretAsLongs()
              .and(kept)
              .reinterpretAsDoubles();
      VectorMask<Double> inside = folded.compare(GE, lo).and(folded.compare(LE, hi));
      DoubleVector position = zero.blend(folded.sub(lo).mul(segmentsPerUnit), inside);
      DoubleVector nearest = position.add(ROUNDER);
      DoubleVector floor =
          nearest.blend(nearest.sub(1), nearest.sub(ROUNDER).compare(GT, position));
      floor.reinterpretAsLongs().intoArray(segments, i);
      nan.blend(position.sub(floor.sub(ROUNDER)), inside).intoArray(fractions, i);
    }
  }

  private void interpolate(double[] out, int from) {
    for (int i = 0; i < BLOCK; i++) {
      out[from + i] = Grid.interpolate(values, (int) segments[i], fractions[i]);
    }
  }
}
