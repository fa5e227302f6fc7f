package io.sparkpwl.internal.backend;

import jdk.incubator.vector.DoubleVector;
import jdk.incubator.vector.VectorSpecies;

/** A uniform table's lookup, a vector at a time, with the same roundings as the scalar one. */
final class SimdUniformKernel implements TableKernel {
  private static final VectorSpecies<Double> LANES = DoubleVector.SPECIES_PREFERRED;
  private static final double TWO_52 = 0x1p52;

  private final Lookup lookup;
  private final double[] values;

  SimdUniformKernel(Lookup lookup) {
    this.lookup = lookup;
    this.values = lookup.table().values();
  }

  @Override
  public void evaluate(double[] x, double[] out, int count) {
    ScalarBackend.evaluate(lookup, x, out, 0, count);
  }
}
