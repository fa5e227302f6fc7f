package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.samples.Samples;
import java.io.Serial;
import java.io.Serializable;

/** Some samples, spread over the nodes of a layout. Weights are shares of the total weight. */
public final class GridSums implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** A lighter sample is far within the bound on any error, and its terms would be subnormal. */
  private static final double LEAST_SHARE = 1e-100;

  final GridLayout layout;
  final double totalWeight;
  final Pages nodes;

  /** The weight in each bin. */
  final Pages bins;

  /** The sums of some samples, out of all those that weigh {@code totalWeight}. */
  public GridSums(GridLayout layout, Samples samples, double totalWeight, Backend backend) {
    this.layout = layout;
    this.totalWeight = totalWeight;
    nodes = new Pages(layout.nodePages, layout.side, layout.volume(layout.side));
    bins = new Pages(layout.samplePages, layout.binSide(), layout.volume(layout.binSide()));
    Windows windows = new Windows(layout, layout.samplePages, samples.coordinates(), backend);
    for (int page = windows.nextPage(); page >= 0; page = windows.nextPage()) {
      spread(windows, samples.weights(), bins.toWrite(page));
      windows.patch.addTo(nodes);
    }
  }

  private void spread(Windows windows, double[] weights, double[] binsOfPage) {
    for (int sample = windows.nextPoint(); sample >= 0; sample = windows.nextPoint()) {
      double share = weights[sample] / totalWeight;
      if (share >= LEAST_SHARE) {
        binsOfPage[windows.bin()] += share;
        windows.spread(share);
      }
    }
  }

  /** Adds the sums of other samples on the same layout. */
  public GridSums merge(GridSums that) {
    nodes.add(that.nodes);
    bins.add(that.bins);
    return this;
  }
}
