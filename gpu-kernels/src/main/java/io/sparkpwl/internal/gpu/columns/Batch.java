package io.sparkpwl.internal.gpu.columns;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The columns of one call.
 *
 * @param rows at least 1
 * @param inputs the first is x
 * @param wanted where this is NULL, so is the result, and no error is raised
 * @param results doubles; it needs a mask if any of them can be NULL
 */
public record Batch(int rows, List<Column> inputs, @Nullable Column wanted, Column results) {
  /** Computes every row on the host, with none of our kernels. */
  public void evaluateOnHost(Finisher finisher) {
    for (int first = 0, count; first < rows; first += count) {
      count = Math.min(Slice.MOST_ROWS, rows - first);
      evaluateOnHost(finisher, first, count);
    }
  }

  void evaluateOnHost(Finisher finisher, int first, int count) {
    Slice answers =
        new Slice(
            Double.BYTES,
            count,
            wanted == null ? Slice.allSet(count) : wanted.readMask(first, count));
    finisher.finish(inputs.stream().map(input -> input.read(first, count)).toList(), answers);
    results.write(first, answers);
  }
}
