package io.sparkpwl.internal.model;

import java.util.Arrays;

/**
 * Rows sorted by the numbers of their groups.
 *
 * @param rows the rows' numbers, group after group
 * @param starts where each group starts in them, and then where the last one ends
 */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
public record GroupOrder(int[] rows, int[] starts) {
  /** A counting sort of the first {@code count} rows. One whose group is -1 is passed over. */
  public static GroupOrder of(int[] groupOfRow, int count, int groups) {
    int[] starts = new int[groups + 1];
    for (int row = 0; row < count; row++) {
      starts[groupOfRow[row] + 1]++;
    }
    starts[0] = 0;
    for (int group = 0; group < groups; group++) {
      starts[group + 1] += starts[group];
    }
    int[] next = Arrays.copyOf(starts, groups);
    int[] rows = new int[starts[groups]];
    for (int row = 0; row < count; row++) {
      if (groupOfRow[row] >= 0) {
        rows[next[groupOfRow[row]]++] = row;
      }
    }
    return new GroupOrder(rows, starts);
  }
}
