package io.sparkpwl.internal.backend;

import java.util.stream.IntStream;

/**
 * Blocks of at most {@value #BLOCK_SIZE} neighbouring queries, each with the tiles that it meets.
 *
 * @param queries finite, in the data's units, one query after another
 * @param omitted for each query, the index of one sample to leave out of its sum, or -1
 * @param blockStarts block b holds the queries from {@code blockStarts[b]} up to {@code
 *     blockStarts[b + 1]}: at least one, and the first block starts at 0
 * @param listStarts block b meets {@code tiles[listStarts[b]]} up to {@code tiles[listStarts[b +
 *     1]]}, which may be none
 * @param tiles the blocks' lists of tile numbers; the array may be longer than they are
 * @param masks beside each tile, a bit for each of the block's queries that meets it, the first
 *     query's being the lowest
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record PairBatch(
    double[] queries,
    int[] omitted,
    int[] blockStarts,
    int[] listStarts,
    int[] tiles,
    int[] masks) {
  /** A GPU's warp, and a mask's bits. */
  public static final int BLOCK_SIZE = 32;

  /** A mask that leaves no query out. */
  static final int ALL = -1;

  /** The starts of blocks that are all full but the last. */
  public static int[] fullBlocks(int queries) {
    return IntStream.rangeClosed(0, (queries + BLOCK_SIZE - 1) / BLOCK_SIZE)
        .map(block -> Math.min(block * BLOCK_SIZE, queries))
        .toArray();
  }

  /** The mask of all the queries of a block that has this many. */
  public static int maskOf(int queries) {
    return ALL >>> (BLOCK_SIZE - queries);
  }

  /** The pairs of a query and a sample that are to be summed, were every tile full. */
  public long pairs() {
    return Tiles.SIZE
        * IntStream.range(0, listStarts[blocks()]).mapToLong(i -> Integer.bitCount(masks[i])).sum();
  }

  public int blocks() {
    return blockStarts.length - 1;
  }

  /** The queries as floats about each block's centre. */
  public CentredPoints centred(double[] units) {
    return new CentredPoints(queries, units, blocks(), block -> blockStarts[block]);
  }
}
