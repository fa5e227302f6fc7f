package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.split.CellTree;
import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;

/**
 * Which block a row belongs to. A <em>large</em> group is cut by space into cells, with a block for
 * each. All other groups are <em>small</em>: they are spread whole over the first blocks by the
 * hash of their keys, so that nothing here grows with their number.
 */
public final class Placement implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** A large group, whose blocks follow one another from {@code firstBlock}. */
  public record LargeGroup(GroupKey key, DensityFit fit, CellTree cells, int firstBlock)
      implements Serializable {
    /** The point is in the kernel's coordinates. */
    public int blockOf(double[] point) {
      return firstBlock + cells.cellOf(point);
    }

    public int endBlock() {
      return firstBlock + cells.cells();
    }
  }

  private final int smallBlocks;
  private final List<LargeGroup> large;
  private final KeyIndex largeKeys = new KeyIndex();
  private final int[] firstBlocks;

  /** The blocks of the large groups follow the small ones, in this order. */
  public Placement(int smallBlocks, List<LargeGroup> large) {
    this.smallBlocks = smallBlocks;
    this.large = List.copyOf(large);
    large.forEach(group -> largeKeys.add(group.key));
    firstBlocks = large.stream().mapToInt(LargeGroup::firstBlock).toArray();
  }

  public int blocks() {
    return large.isEmpty() ? smallBlocks : large.get(large.size() - 1).endBlock();
  }

  public int smallBlocks() {
    return smallBlocks;
  }

  public List<LargeGroup> large() {
    return large;
  }

  /** The number of the row's group among the large ones, or -1. */
  public int largeGroupOf(KeyedPoint row) {
    return largeKeys.find(row);
  }

  public boolean isLarge(GroupKey key) {
    return largeKeys.find(key) >= 0;
  }

  /** The number of the large group that a block is a part of, or -1. */
  public int largeGroupOf(int block) {
    int found = Arrays.binarySearch(firstBlocks, block);
    return found >= 0 ? found : -found - 2;
  }

  /** The block of a small group with this {@link GroupKey#hashCode}. */
  public int smallBlockOf(int keyHash) {
    return Math.floorMod(keyHash, smallBlocks);
  }

  public int blockOf(KeyedPoint row, RowLayout layout) {
    int number = largeGroupOf(row);
    if (number < 0) {
      return smallBlockOf(row.keyHash());
    }
    LargeGroup group = large.get(number);
    return group.blockOf(layout.toKernel(row.point, group.fit));
  }
}
