package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An estimate of how many samples lie on each of the fullest pages of a {@link GridLayout}. */
public record PageCounts(int dimensions, List<Count> fullestFirst) implements Serializable {
  private static final int STRIDE = 16;
  private static final int MOST_PAGES = 1 << 14;

  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  record Count(double[] page, long samples) implements Serializable {}

  public static PageCounts of(SumSpec spec, Samples samples) {
    GridLayout layout = new GridLayout(spec);
    int dimensions = spec.dimensions();
    List<Count> counts = new ArrayList<>();
    for (int sample = 0; sample < samples.size(); sample += STRIDE) {
      double[] page = new double[dimensions];
      layout.pageOf(samples.coordinates(), sample * dimensions, page);
      counts.add(new Count(page, STRIDE));
    }
    return totals(dimensions, counts);
  }

  public PageCounts merge(PageCounts that) {
    return totals(
        dimensions, Stream.concat(fullestFirst.stream(), that.fullestFirst.stream()).toList());
  }

  private static PageCounts totals(int d, List<Count> counts) {
    PointIndex pages = new PointIndex(d);
    long[] totals = new long[counts.size()];
    for (Count count : counts) {
      totals[pages.add(count.page(), 0)] += count.samples();
    }
    return new PageCounts(
        d,
        IntStream.range(0, pages.size())
            .mapToObj(
                i -> new Count(Arrays.copyOfRange(pages.points(), i * d, i * d + d), totals[i]))
            .sorted(Comparator.comparingLong(Count::samples).reversed())
            .limit(MOST_PAGES)
            .toList());
  }
}
