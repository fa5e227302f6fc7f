package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.Summary;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.GroupOrder;
import io.sparkpwl.internal.model.KeyIndex;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.runtime.Chunks;
import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** The rows of one block's small groups, kept flat until each group in turn is fitted. */
final class SmallGroups {
  interface Action {
    void accept(GroupKey key, Summary rows, @Nullable DensityFit saved);
  }

  private final KeyIndex keys = new KeyIndex();
  private final ByteArrayOutputStream saved = new ByteArrayOutputStream();
  private final KeyedPoint row;
  private int[] groupOfRow = new int[16];
  private double[] weights = new double[16];
  private double[] points;
  private int rows;

  SmallGroups(int dimensions) {
    row = new KeyedPoint(dimensions);
    points = new double[16 * dimensions];
  }

  /** Takes a chunk of {@link RowRouter}'s. */
  void add(byte[] chunk) {
    for (ByteBuffer in = Chunks.reader(chunk); in.hasRemaining(); ) {
      if (in.get() == RowRouter.ROW) {
        row.readFrom(in);
        addRow();
      } else {
        int length = in.getInt();
        saved.write(chunk, in.position(), length);
        in.position(in.position() + length);
      }
    }
  }

  private void addRow() {
    if (rows == weights.length) {
      groupOfRow = Arrays.copyOf(groupOfRow, 2 * rows);
      weights = Arrays.copyOf(weights, 2 * rows);
      points = Arrays.copyOf(points, 2 * points.length);
    }
    System.arraycopy(row.point, 0, points, rows * row.point.length, row.point.length);
    weights[rows] = row.weight;
    groupOfRow[rows++] = keys.add(row);
  }

  boolean has(GroupKey key) {
    return keys.find(key) >= 0;
  }

  void forEach(GroupFitter fitter, Action action) {
    Block fits = new Block(saved.toByteArray());
    for (int group = 0; group < fits.groups(); group++) {
      keys.add(fits.key(group));
    }
    GroupOrder order = GroupOrder.of(groupOfRow, rows, keys.size());
    double[] point = row.point;
    for (int group = 0; group < keys.size(); group++) {
      Summary summary = new Summary(fitter.newTally(point.length));
      for (int i = order.starts()[group]; i < order.starts()[group + 1]; i++) {
        System.arraycopy(points, order.rows()[i] * point.length, point, 0, point.length);
        summary.add(point, weights[order.rows()[i]]);
      }
      GroupKey key = keys.key(group);
      Density fit = fits.find(key);
      action.accept(key, summary, fit == null ? null : fit.fit());
    }
  }
}
