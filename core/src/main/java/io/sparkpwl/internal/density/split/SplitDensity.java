package io.sparkpwl.internal.density.split;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Scorer;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.grid.GaussianGrid;
import io.sparkpwl.internal.density.grid.GridSums;
import java.io.Serial;
import java.io.Serializable;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/**
 * The summary of a density whose samples are split into one part for each cell: enough to tell
 * which parts a query needs. Threads share it.
 */
public final class SplitDensity implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  final DensityFit fit;
  final CellTree cells;

  /** For each node of the cells. */
  final Box[] boxes;

  private final @Nullable GridSums gridSums;
  private transient @Nullable GaussianGrid grid;

  /**
   * @param parts a box for each cell
   * @param gridSums those of all the parts, if a grid answers the bulk of the queries
   */
  public SplitDensity(
      DensityFit fit, CellTree cells, List<Box> parts, @Nullable GridSums gridSums) {
    this.fit = fit;
    this.cells = cells;
    this.gridSums = gridSums;
    boxes = new Box[cells.nodes.length];
    for (int number = boxes.length - 1; number >= 0; number--) {
      CellTree.Node node = cells.nodes[number];
      boxes[number] =
          node.isLeaf()
              ? parts.get(node.firstCell())
              : boxes[number + 1].union(boxes[node.right()]);
    }
  }

  /** The share of the weight that is in the cells before this one: exactly 1 past the last. */
  public double shareBefore(int cell) {
    double before = 0;
    for (int number = 0; cell < cells.cells() && !cells.nodes[number].isLeaf(); ) {
      int right = cells.nodes[number].right();
      boolean inRight = cell >= cells.nodes[right].firstCell();
      before += inRight ? boxes[number + 1].weight() : 0;
      number = inRight ? right : number + 1;
    }
    return cell < cells.cells() ? Math.min(1, before / boxes[0].weight()) : 1;
  }

  public Algorithm algorithm() {
    return gridSums != null ? Algorithm.GRID : Algorithm.choose(fit.spec(), 0);
  }

  /**
   * A scorer of any queries. Those of neighbouring cells share their visits to a part.
   *
   * @param parts fetches a cell's part. It is asked only for those that matter, one at a time
   */
  public Scorer scorer(IntFunction<Density> parts) {
    return new Scorer() {
      @Override
      public DensityFit fit() {
        return fit;
      }

      @Override
      public Sums sum(Queries queries, boolean cdf, Backend backend) {
        Sums sums = Sums.empty(queries.size());
        new PartWalk(SplitDensity.this, parts, queries, cdf, backend, sums)
            .addSums(answerFromGrid(queries, backend, sums));
        return sums;
      }
    };
  }

  /** Returns the numbers of the queries that are left. */
  private int[] answerFromGrid(Queries queries, Backend backend, Sums sums) {
    GaussianGrid shared = grid();
    return shared == null || queries.ownPoints() != null
        ? IntStream.range(0, queries.size()).toArray()
        : sums.setFromGrid(shared, queries, queries.ownWeights(), backend);
  }

  private synchronized @Nullable GaussianGrid grid() {
    if (grid == null && gridSums != null) {
      grid = new GaussianGrid(gridSums);
    }
    return grid;
  }
}
