package io.sparkpwl.internal.density.grid;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** An estimate of how many samples lie on each of the fullest pages of a {@link GridLayout}. */
public record PageCounts(List<Count> fullestFirst) implements Serializable {
  private static final int STRIDE = 16;
  private static final int MOST_PAGES = 1 << 13;

  record Count(double x, double y, long samples) implements Serializable {}

  public static PageCounts of(SumSpec spec, Samples samples) {
    GridLayout layout = new GridLayout(spec);
    List<Count> counts = new ArrayList<>();
    for (int sample = 0; sample < samples.size(); sample += STRIDE) {
      double x = layout.pageOf(samples.coordinates()[2 * sample], 0);
      double y = layout.pageOf(samples.coordinates()[2 * sample + 1], 1);
      counts.add(new Count(x, y, STRIDE));
    }
    return totals(counts);
  }

  public PageCounts merge(PageCounts that) {
    return totals(Stream.concat(fullestFirst.stream(), that.fullestFirst.stream()).toList());
  }

  private static PageCounts totals(List<Count> counts) {
    PointIndex pages = new PointIndex(2);
    long[] totals = new long[counts.size()];
    for (Count count : counts) {
      totals[pages.add(new double[] {count.x(), count.y()}, 0)] += count.samples();
    }
    double[] places = pages.points();
    return new PageCounts(
        IntStream.range(0, pages.size())
            .mapToObj(page -> new Count(places[2 * page], places[2 * page + 1], totals[page]))
            .sorted(Comparator.comparingLong(Count::samples).reversed())
            .limit(MOST_PAGES)
            .toList());
  }
}
