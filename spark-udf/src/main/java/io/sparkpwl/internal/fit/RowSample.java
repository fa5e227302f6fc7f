package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.model.KeyedPoint;
import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;

/** A uniform sample of a partition's rows, as {@link KeyedPoint}s one after another. */
@SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
record RowSample(byte[] draws, double rowsPerDraw) implements Serializable {
  /** Gives each draw, whose weight is the number of rows that it stands for. */
  void forEach(int dimensions, Consumer<KeyedPoint> action) {
    KeyedPoint draw = new KeyedPoint(dimensions);
    for (ByteBuffer in = ByteBuffer.wrap(draws); in.hasRemaining(); ) {
      draw.readFrom(in);
      draw.weight = rowsPerDraw;
      action.accept(draw);
    }
  }

  /** Draws from any number of rows, by halving its rate whenever it has too many. */
  static final class Drawer {
    private final SplittableRandom random;
    private final int wanted;
    private final double mostRowsPerDraw;
    private final List<byte[]> draws = new ArrayList<>();
    private double rowsPerDraw = 1;
    private long toSkip;

    /** It draws more than twice {@code wanted} only to keep within {@code mostRowsPerDraw}. */
    Drawer(long seed, int wanted, double mostRowsPerDraw) {
      random = new SplittableRandom(seed);
      this.wanted = wanted;
      this.mostRowsPerDraw = mostRowsPerDraw;
    }

    void offer(KeyedPoint row) {
      if (toSkip-- > 0) {
        return;
      }
      ByteBuffer draw = ByteBuffer.allocate(row.byteSize());
      row.writeTo(draw);
      draws.add(draw.array());
      if (draws.size() >= 2 * wanted && 2 * rowsPerDraw <= mostRowsPerDraw) {
        rowsPerDraw *= 2;
        draws.removeIf(any -> random.nextBoolean());
      }
      toSkip = (long) (Math.log(1 - random.nextDouble()) / Math.log1p(-1 / rowsPerDraw));
    }

    RowSample finish() {
      ByteArrayOutputStream all = new ByteArrayOutputStream();
      draws.forEach(all::writeBytes);
      return new RowSample(all.toByteArray(), rowsPerDraw);
    }
  }
}
