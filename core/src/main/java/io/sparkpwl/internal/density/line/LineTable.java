package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.BitSet;
import java.util.concurrent.atomic.AtomicReferenceArray;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** A {@link LinePage} for each unit in which samples crowd, made when a query falls on it. */
public final class LineTable {
  /** Only every so many samples are looked at, to find where they crowd. */
  private static final int STRIDE = 4;

  /** With about a dozen samples, a page repays its making if as many queries come. */
  private static final int HITS_FOR_A_PAGE = 3;

  /** With about a hundred it is tabulated, which keeps the tables' memory in proportion. */
  private static final int HITS_FOR_TABLES = 24;

  private static final int PAGES_BEYOND_EDGE = 8;

  /** A dense page that is too steep for one series is cut into so many. */
  private static final int STEEP_PIECES = 4;

  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final double width;
  private final PointIndex crowded = new PointIndex(1);
  private final BitSet tabulated = new BitSet();
  private final AtomicReferenceArray<@Nullable LinePage @Nullable []> pages;

  // The longest unbroken run of pages, whose numbers need no hashing.
  private double runStart;
  private int runFirst;
  private int runLength;

  public LineTable(SampleTree tree, LineQuadrature quadrature) {
    this.tree = tree;
    this.quadrature = quadrature;
    width = tree.spec.latticeStep(0);
    double[] key = {Double.NaN};
    int hits = 0;
    for (int sample = 0; sample < tree.coordinates.length; sample += STRIDE) {
      double page = Math.floor(tree.coordinates[sample] / width);
      hits = page == key[0] ? hits + 1 : 1;
      key[0] = page;
      if (hits == HITS_FOR_A_PAGE && SumSpec.isOnLattice(page)) {
        crowded.add(key, 0);
      } else if (hits == HITS_FOR_TABLES && SumSpec.isOnLattice(page)) {
        tabulated.set(crowded.find(key, 0));
      }
    }
    int inner = tabulated.length() - 1;
    if (inner >= 0) {
      addBeyondEdge(crowded.points()[tabulated.nextSetBit(0)], tree.lo[0], -1);
      addBeyondEdge(crowded.points()[inner], tree.hi[0], 1);
    }
    pages = new AtomicReferenceArray<>(crowded.size());
    double[] keys = crowded.points();
    for (int first = 0, next = 1; next <= crowded.size(); next++) {
      if (next == crowded.size() || keys[next] != keys[next - 1] + 1) {
        if (next - first > runLength) {
          runStart = keys[first];
          runFirst = first;
          runLength = next - first;
        }
        first = next;
      }
    }
  }

  /**
   * Where dense samples end abruptly, as at a bound, queries and their images crowd beyond them.
   */
  private void addBeyondEdge(double lastDense, double edge, int direction) {
    for (int step = 1;
        step <= PAGES_BEYOND_EDGE && Math.abs(Math.floor(edge / width) - lastDense) <= 1;
        step++) {
      tabulated.set(crowded.add(new double[] {lastDense + direction * step}, 0));
    }
  }

  /** The page that holds {@code x}, or null if there is none. */
  public @Nullable LinePage pageAt(double x) {
    double key = Math.floor(x / width);
    double inRun = key - runStart;
    int number =
        inRun >= 0 && inRun < runLength
            ? runFirst + (int) inRun
            : crowded.find(new double[] {key}, 0);
    if (number < 0 || x < key * width) {
      return null;
    }
    @Nullable LinePage[] pieces = pages.get(number);
    if (pieces == null) {
      pieces = make(key * width, tabulated.get(number));
      pages.set(number, pieces);
    }
    return pieces[
        pieces.length == 1
            ? 0
            : Math.min(STEEP_PIECES - 1, (int) ((x - key * width) / width * STEEP_PIECES))];
  }

  private @Nullable LinePage[] make(double start, boolean dense) {
    LinePage whole = LinePage.convolve(tree, quadrature, start, width, dense).orElse(null);
    if (whole != null || !dense) {
      return new LinePage[] {whole};
    }
    double piece = width / STEEP_PIECES;
    return IntStream.range(0, STEEP_PIECES)
        .mapToObj(
            i -> LinePage.convolve(tree, quadrature, start + i * piece, piece, true).orElse(null))
        .toArray(LinePage[]::new);
  }
}
