package io.sparkpwl.internal.density.line;

import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.SampleTree;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.jspecify.annotations.Nullable;

/** A {@link LinePage} for each unit in which samples crowd, made when a query falls on it. */
public final class LineTable {
  private static final int CENSUS_STRIDE = 16;

  /** About a hundred samples, which keeps the tables' memory in proportion to theirs. */
  private static final int HITS_FOR_A_PAGE = 6;

  private final SampleTree tree;
  private final LineQuadrature quadrature;
  private final double width;
  private final PointIndex crowded = new PointIndex(1);
  private final AtomicReferenceArray<@Nullable Optional<LinePage>> pages;

  public LineTable(SampleTree tree, LineQuadrature quadrature) {
    this.tree = tree;
    this.quadrature = quadrature;
    width = tree.spec.latticeStep(0);
    double[] key = {Double.NaN};
    int hits = 0;
    for (int sample = 0; sample < tree.coordinates.length; sample += CENSUS_STRIDE) {
      double page = Math.floor(tree.coordinates[sample] / width);
      hits = page == key[0] ? hits + 1 : 1;
      key[0] = page;
      if (hits == HITS_FOR_A_PAGE && SumSpec.isOnLattice(page)) {
        crowded.add(key, 0);
      }
    }
    pages = new AtomicReferenceArray<>(crowded.size());
  }

  /** The page that holds {@code x}, or null if there is none. */
  @SuppressWarnings("NullableOptional") // Null until the page is tried.
  public @Nullable LinePage pageAt(double x) {
    double[] key = {Math.floor(x / width)};
    int number = crowded.find(key, 0);
    if (number < 0 || x < key[0] * width) {
      return null;
    }
    Optional<LinePage> page = pages.get(number);
    if (page == null) {
      page = LinePage.convolve(tree, quadrature, key[0] * width, width);
      pages.set(number, page);
    }
    return page.orElse(null);
  }
}
