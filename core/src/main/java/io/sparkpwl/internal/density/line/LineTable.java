package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.BitSet;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A {@link LinePage} for each unit in which samples crowd, made when a query falls on it. */
public final class LineTable {
  /** Only every so many samples are looked at, to find where they crowd. */
  private static final int STRIDE = 4;

  /** With about a dozen samples, a page repays its making if as many queries come. */
  private static final int HITS_FOR_A_PAGE = 3;

  /** With about a hundred it is tabulated, which keeps the tables' memory in proportion. */
  private static final int HITS_FOR_TABLES = 24;

  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final double width;
  private final PointIndex crowded = new PointIndex(1);
  private final BitSet tabulated = new BitSet();
  private final AtomicReferenceArray<@Nullable Optional<LinePage>> pages;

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

  /** The page that holds {@code x}, or null if there is none. */
  @SuppressWarnings("NullableOptional") // Null until the page is tried.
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
    Optional<LinePage> page = pages.get(number);
    if (page == null) {
      page = LinePage.convolve(tree, quadrature, key * width, width, tabulated.get(number));
      pages.set(number, page);
    }
    return page.orElse(null);
  }
}
