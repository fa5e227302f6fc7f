package io.sparkpwl.internal.density;

import io.sparkpwl.internal.density.geometry.KernelDraws;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Random points from a density, or from one part of it. The samples' order does not matter. */
public final class Draws {
  private final DensityFit fit;
  private final double[] coordinates;
  private final int[] order;
  private final double[] cumulative;
  private final double[] sample;
  private final SplittableRandom random;
  private final KernelDraws offsets;

  /** The density has at least one sample. */
  public Draws(Density density, long seed) {
    fit = density.fit();
    coordinates = density.samples().coordinates();
    int d = fit.spec().dimensions();
    order =
        IntStream.range(0, density.samples().size())
            .boxed()
            .sorted(
                (a, b) ->
                    Arrays.compare(coordinates, a * d, a * d + d, coordinates, b * d, b * d + d))
            .mapToInt(Integer::intValue)
            .toArray();
    double[] weights = density.samples().weights();
    cumulative = new double[order.length];
    Arrays.setAll(cumulative, i -> weights[order[i]] + (i == 0 ? 0 : cumulative[i - 1]));
    sample = new double[d];
    random = new SplittableRandom(seed);
    offsets = new KernelDraws(random);
  }

  /** In the user's coordinates. */
  public double[] next() {
    int found = Arrays.binarySearch(cumulative, random.nextDouble() * cumulative[order.length - 1]);
    int chosen = order[found >= 0 ? found : -found - 1];
    System.arraycopy(coordinates, chosen * sample.length, sample, 0, sample.length);
    double[] point = new double[fit.geometry().dimensions()];
    fit.geometry().draw(fit.spec().kernel(), sample, offsets, point);
    return point;
  }
}
