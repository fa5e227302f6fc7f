package io.sparkpwl.design;

import io.sparkpwl.design.DesignException.Reason;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.IntStream;

/**
 * Steps that are too many to follow one by one, as from rounding or a random term. Shape flattens
 * under a zoom and a step does not, so zooming in on a few rough cells tells how many steps all of
 * them hold.
 *
 * @param bend the largest that was left after a zoom: half a step
 * @param x where that was
 * @param relative the largest bend as a share of the function, if the noise grows with that; else 0
 * @param cells about how many cells the steps would leave rough
 * @param widespread whether much of what is rough is noise, and not shape
 */
record Noise(double bend, double x, double relative, double cells, boolean widespread) {
  /** A bound of so many bends has room for the noise, though only a sample of it was seen. */
  static final double ROOM = 3 / Survey.STRAY_SHARE;

  private static final int WINDOWS = 32;
  private static final int PIECES = 512;

  /** Fewer rough cells than this are cheaper to split than to judge. */
  private static final int FEWEST_CELLS = 128;

  /** A step bends three cells, and takes hundreds of samples to pin between two doubles. */
  private static final double MOST_CELLS_IN_A_CONTINUUM = 1 << 15;

  /** Fewer steps than make this many rough cells are followed without a second thought. */
  private static final double FEW_CELLS = 1 << 13;

  /** Among separate values a step is found sooner, and is no reason to refuse. */
  private static final double MOST_CELLS_AMONG_VALUES = 1 << 17;

  /** Even one halving flattens a smooth bend by more than this. */
  private static final double FLATTENING = 3;

  private record Cell(Samples samples, int index) {
    double bend() {
      return samples.bend[index];
    }

    double relativeBend() {
      return bend() / Math.max(Double.MIN_NORMAL, samples.height(index));
    }

    double[] zoom() {
      return Points.even(samples.target, samples.x[index], samples.x[index + 1], PIECES);
    }
  }

  /** The noise that bends cells by more than {@code limit}, if there is any. */
  static Optional<Noise> in(Samples samples, double limit) {
    return in(samples, Bound.absolute(limit));
  }

  static Optional<Noise> in(Samples samples, Bound limit) {
    int[] rough = roughCells(samples, limit).toArray();
    if (rough.length < FEWEST_CELLS) {
      return Optional.empty();
    }
    List<Cell> cells = spread(rough.length).mapToObj(k -> new Cell(samples, rough[k])).toList();
    double count = rough.length;
    List<Cell> seen = new ArrayList<>();
    long noisyWindows = WINDOWS;
    for (int zoom = 0;
        zoom < Budget.NOISE_ZOOMS && !cells.stream().allMatch(Noise::isPoint);
        zoom++) {
      List<Cell> all = cells;
      List<Cell> chosen = spread(all.size()).mapToObj(all::get).toList();
      cells = stillRough(chosen, limit);
      if (zoom == 0) {
        noisyWindows = cells.stream().map(c -> isPoint(c) ? c : c.samples()).distinct().count();
      }
      seen.addAll(cells);
      count *= (double) cells.size() / chosen.size();
    }
    boolean continuum = samples.target.domain().isContinuum();
    if (count <= (continuum ? FEW_CELLS : MOST_CELLS_AMONG_VALUES)) {
      return Optional.empty();
    }
    // Small steps lie closer together, and so crowd the large ones out of the later zooms.
    seen.addAll(cells);
    Cell worst = Collections.max(seen, Comparator.comparingDouble(Cell::bend));
    double[] absolute = seen.stream().mapToDouble(Cell::bend).sorted().toArray();
    double[] relative = seen.stream().mapToDouble(Cell::relativeBend).sorted().toArray();
    boolean grows = scatter(relative) < scatter(absolute);
    return Optional.of(
        new Noise(
            worst.bend(),
            worst.samples().x[worst.index()],
            grows ? relative[relative.length - 1] : 0,
            count,
            noisyWindows >= WINDOWS / 4));
  }

  private static double scatter(double[] sorted) {
    return sorted[sorted.length - 1] / sorted[sorted.length / 16];
  }

  /** Whether the steps are too many to keep each as a step. */
  boolean isBeyondFollowing() {
    return cells > MOST_CELLS_IN_A_CONTINUUM;
  }

  /** A tolerance that has room for this noise. */
  double tolerated() {
    return ROOM * bend;
  }

  /** The refusal of {@code asked}, such as "a tolerance of 1.0E-6", and a figure that will do. */
  DesignException refusal(String asked, String remedy, double figure) {
    return new DesignException(
        Reason.JUMP,
        String.format(
            Locale.ROOT,
            "The function is noisy: it has too many jumps for %s, such as one of %.2g near x = %s."
                + " Take any rounding or random term out of it, narrow the interval, or %s to"
                + " about %.1e.",
            asked,
            2 * bend,
            x,
            remedy,
            figure));
  }

  /** The rough parts of these cells, from one call of the function. A point is its own part. */
  private static List<Cell> stillRough(List<Cell> cells, Bound limit) {
    Target target = cells.get(0).samples().target;
    List<double[]> windows = cells.stream().map(Cell::zoom).toList();
    double[] values =
        target.sampleWhereDefined(windows.stream().flatMapToDouble(Arrays::stream).toArray());
    List<Cell> parts = new ArrayList<>();
    for (int k = 0, from = 0; k < cells.size(); k++) {
      Cell cell = cells.get(k);
      double[] x = windows.get(k);
      if (isPoint(cell)) {
        parts.add(cell);
      } else {
        Samples window = new Samples(target, x, Arrays.copyOfRange(values, from, from + x.length));
        roughCells(window, limit)
            .filter(j -> window.bend[j] > cell.bend() / FLATTENING)
            .forEach(j -> parts.add(new Cell(window, j)));
      }
      from += x.length;
    }
    return parts;
  }

  private static boolean isPoint(Cell cell) {
    return Singularities.isPoint(cell.samples(), cell.index());
  }

  private static IntStream roughCells(Samples samples, Bound limit) {
    return IntStream.range(0, samples.cells()).filter(j -> samples.bend[j] > limit.in(samples, j));
  }

  /** Up to {@link #WINDOWS} indices below {@code size}, all over that range and out of step. */
  private static IntStream spread(int size) {
    double golden = (Math.sqrt(5) - 1) / 2;
    return size <= WINDOWS
        ? IntStream.range(0, size)
        : IntStream.range(0, WINDOWS).map(k -> (int) ((k + k * golden % 1) * size / WINDOWS));
  }
}
