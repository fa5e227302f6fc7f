package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;

/** For each cell of a layout, Σ weight / totalWeight × Tᵢ(x) Tⱼ(y) over its samples. */
public final class GridMoments implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final GridLayout layout;
  final double totalWeight;

  /** Page after page. */
  final double[] values;

  /** The moments of some samples, out of all those that weigh {@code totalWeight}. */
  public GridMoments(GridLayout layout, Samples samples, double totalWeight) {
    this.layout = layout;
    this.totalWeight = totalWeight;
    values = new double[layout.pages.size() * layout.pageLength()];
    GridLayout.Place place = layout.new Place();
    for (int sample = 0; sample < samples.size(); sample++) {
      if (place.moveTo(samples.coordinates(), 2 * sample)) {
        double share = samples.weights()[sample] / totalWeight;
        int at = place.page * layout.pageLength() + place.firstCoefficient();
        for (int j = 0; j < layout.order; j++, at += layout.side) {
          double factor = share * place.basisY[j];
          for (int i = 0; i < layout.order; i++) {
            values[at + i] += factor * place.basisX[i];
          }
        }
      }
    }
  }

  /** Adds the moments of other samples on the same layout. */
  public GridMoments merge(GridMoments that) {
    for (int i = 0; i < values.length; i++) {
      values[i] += that.values[i];
    }
    return this;
  }
}
