package io.sparkpwl.internal.remote;

import java.io.Serial;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.function.UnaryOperator;

/**
 * Stands in for a function that lives in another process, by giving back the values that it has
 * sent so far. The designer asks for the same points on every run, so a design can start again with
 * one more round of values each time, and the server keeps nothing in between.
 */
final class Replay implements UnaryOperator<double[]> {
  private final DoubleBuffer values;

  /** The values of all rounds so far, in order, as little-endian doubles. */
  Replay(byte[] values) {
    this.values = doubles(values);
  }

  /** Ends a run that has come to points whose values were not sent yet. */
  static final class Unanswered extends RuntimeException {
    @Serial private static final long serialVersionUID = 1;

    /** As little-endian doubles. */
    final byte[] points;

    private Unanswered(double[] x) {
      super(null, null, false, false);
      points = new byte[x.length * Double.BYTES];
      doubles(points).put(x);
    }
  }

  @Override
  public double[] apply(double[] x) {
    if (values.remaining() >= x.length) {
      values.get(x);
      return x;
    }
    requireUsedUp();
    throw new Unanswered(x);
  }

  /** Values that are left over were taken at other points than this run's. */
  void requireUsedUp() {
    if (values.hasRemaining()) {
      throw new IllegalArgumentException(
          "The values are not those of the points that were asked for. Start the design again.");
    }
  }

  private static DoubleBuffer doubles(byte[] bytes) {
    return ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).asDoubleBuffer();
  }
}
