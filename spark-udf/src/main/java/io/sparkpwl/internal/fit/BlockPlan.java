package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.split.CellTree;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.model.KeyIndex;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.model.RowLayout;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How the training rows are to become blocks.
 *
 * @param merged for each large group, whether its rows shrink enough to be merged before they move
 * @param dropped the large groups that could not be fitted, whose rows go nowhere
 */
record BlockPlan(Placement placement, BitSet merged, KeyIndex dropped) implements Serializable {
  /** A block is the unit that a task fetches, so it is small unless blocks would be too many. */
  private static final long USUAL_BYTES = 4 << 20;

  private static final long LEAST_BYTES = 16 << 10;
  private static final long MOST_BYTES = 16 << 20;
  private static final long USUAL_MOST_BLOCKS = 1 << 10;
  private static final int DRAWS_PER_BLOCK = 16;
  private static final int LEAST_ROWS_FOR_A_TASK = 20_000;

  /** The thinnest sample from which blocks can still be cut. */
  static double mostRowsPerDraw(int dimensions) {
    return (double) MOST_BYTES / KdeSettings.bytesOf(DRAWS_PER_BLOCK, dimensions);
  }

  /** The samples that a block should hold at most. */
  static long blockSize(long rows, int dimensions, long broadcastSize) {
    long bytes = KdeSettings.bytesOf(rows, dimensions) / USUAL_MOST_BLOCKS;
    bytes = Math.max(bytes, Math.max(LEAST_BYTES, Math.min(USUAL_BYTES, broadcastSize)));
    return Math.max(2, Math.min(MOST_BYTES, bytes) / KdeSettings.bytesOf(1, dimensions));
  }

  /** Enough blocks to bound each, and to keep the cores busy. */
  static int smallBlocks(long rows, long blockSize, int cores) {
    long forCores = Math.min(cores, rows / LEAST_ROWS_FOR_A_TASK);
    return Math.toIntExact(Math.max(forCores, rows / blockSize + 1));
  }

  /**
   * @param fits those of the large groups; null for one that has none
   * @param cellSize the most samples for a block of a large group; infinite to keep each whole
   */
  static BlockPlan of(
      Map<GroupKey, @Nullable DensityFit> fits,
      int smallBlocks,
      RowSurvey survey,
      RowLayout layout,
      double cellSize) {
    KeyIndex keys = new KeyIndex();
    KeyIndex dropped = new KeyIndex();
    List<Guides> guides = new ArrayList<>();
    fits.forEach(
        (key, fit) -> {
          if (fit == null) {
            dropped.add(key);
          } else {
            keys.add(key);
            guides.add(new Guides(fit));
          }
        });
    if (!guides.isEmpty()) {
      survey.forEachDraw(
          layout.dimensions(),
          draw -> {
            int group = keys.find(draw);
            if (group >= 0 && RowTally.isUsable(draw.point, 1)) {
              Guides of = guides.get(group);
              of.add(layout.toKernel(draw.point, of.fit), draw.weight);
            }
          });
    }
    List<Placement.LargeGroup> large = new ArrayList<>();
    BitSet merged = new BitSet();
    int next = smallBlocks;
    for (Guides of : guides) {
      Samples points = of.toSamples();
      merged.set(large.size(), Arrays.stream(points.weights()).sum() < 0.9 * of.rows);
      CellTree cells = CellTree.cut(of.fit.spec(), points, cellSize);
      large.add(new Placement.LargeGroup(keys.key(large.size()), of.fit, cells, next));
      next += cells.cells();
    }
    return new BlockPlan(new Placement(smallBlocks, large), merged, dropped);
  }

  /**
   * A large group's draws, as an estimate of where its samples will be. A point that is drawn once
   * stands for rows that were not drawn. One that is drawn again is a tie or a bin, which shrinks.
   */
  private static final class Guides {
    final DensityFit fit;
    double rows;
    private final SampleBuffer buffer;
    private final PointIndex anchors;
    private double[] samples = new double[16];

    Guides(DensityFit fit) {
      this.fit = fit;
      buffer = fit.newBuffer();
      anchors = new PointIndex(fit.spec().dimensions());
    }

    void add(double[] point, double stoodFor) {
      int number = anchors.add(buffer.anchorOf(point), 0);
      if (number == samples.length) {
        samples = Arrays.copyOf(samples, 2 * number);
      }
      double before = samples[number];
      samples[number] =
          before == 0 ? stoodFor : Math.min(before + stoodFor, buffer.mostPerAnchor());
      rows += stoodFor;
    }

    Samples toSamples() {
      return new Samples(
          Arrays.copyOf(anchors.points(), anchors.size() * fit.spec().dimensions()),
          Arrays.copyOf(samples, anchors.size()));
    }
  }
}
