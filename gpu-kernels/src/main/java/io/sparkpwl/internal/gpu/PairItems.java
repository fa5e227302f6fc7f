package io.sparkpwl.internal.gpu;

import static io.sparkpwl.internal.backend.PairBatch.BLOCK_SIZE;

import io.sparkpwl.internal.backend.CentredPoints;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.nio.ByteBuffer;
import java.nio.DoubleBuffer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import org.jspecify.annotations.Nullable;

/**
 * The part of a batch that one precision computes, cut into items: a block of queries with a few of
 * its tiles. Equal items spread evenly over a device, however long or short the blocks' lists are.
 *
 * <p>A job's buffer holds the sums of its items, and then the items as pairs.cu declares them.
 */
final class PairItems {
  private static final int MAX_TILES = 64;
  private static final int OMITTED_AT = 2 * Integer.BYTES;
  private static final int TILES_AT = OMITTED_AT + BLOCK_SIZE * Integer.BYTES;
  private static final int MASKS_AT = TILES_AT + MAX_TILES * Integer.BYTES;
  private static final int CENTRE_AT = MASKS_AT + MAX_TILES * Integer.BYTES;
  private static final int SUMS_BYTES = BLOCK_SIZE * Double.BYTES;

  /** {@code entries} are places in the batch's lists. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Item(int block, int[] entries) {}

  private final PairBatch batch;
  private final int dimensions;
  private final @Nullable CentredPoints floats;
  private final int itemBytes;
  private final List<Item> items = new ArrayList<>();

  /**
   * @param floats the queries as floats, or null to send them as doubles
   */
  PairItems(PairBatch batch, int dimensions, @Nullable CentredPoints floats) {
    this.batch = batch;
    this.dimensions = dimensions;
    this.floats = floats;
    int columnBytes = BLOCK_SIZE * (floats == null ? Double.BYTES : Float.BYTES);
    itemBytes = CENTRE_AT + dimensions * (Double.BYTES + columnBytes);
  }

  /** Adds those of a block's tiles that are wanted. */
  void add(int block, IntPredicate wanted) {
    int end = batch.listStarts()[block + 1];
    for (int next = batch.listStarts()[block]; next < end; ) {
      int[] entries = new int[MAX_TILES];
      int count = 0;
      for (; next < end && count < MAX_TILES; next++) {
        entries[count] = next;
        count += wanted.test(batch.tiles()[next]) ? 1 : 0;
      }
      if (count > 0) {
        items.add(new Item(block, count == MAX_TILES ? entries : Arrays.copyOf(entries, count)));
      }
    }
  }

  boolean isEmpty() {
    return items.isEmpty();
  }

  /** The jobs that add these items' results to {@code sums}. */
  List<Pipeline.Job> jobs(DeviceSamples samples, int shape, double[] sums) {
    int perJob = Pipeline.LANE_BYTES / (SUMS_BYTES + itemBytes);
    List<Pipeline.Job> jobs = new ArrayList<>();
    for (int from = 0; from < items.size(); from += perJob) {
      List<Item> part = items.subList(from, Math.min(from + perJob, items.size()));
      jobs.add(new Part(part, samples, shape, sums));
    }
    return jobs;
  }

  private void pack(Item item, ByteBuffer buffer, int at) {
    buffer.putInt(at, item.entries().length);
    for (int i = 0; i < item.entries().length; i++) {
      buffer.putInt(at + TILES_AT + i * Integer.BYTES, batch.tiles()[item.entries()[i]]);
      buffer.putInt(at + MASKS_AT + i * Integer.BYTES, batch.masks()[item.entries()[i]]);
    }
    for (int k = 0; floats != null && k < dimensions; k++) {
      double centre = floats.centres()[item.block() * dimensions + k];
      buffer.putDouble(at + CENTRE_AT + k * Double.BYTES, centre);
    }
    int queriesAt = at + CENTRE_AT + dimensions * Double.BYTES;
    int first = batch.blockStarts()[item.block()];
    for (int q = first; q < batch.blockStarts()[item.block() + 1]; q++) {
      buffer.putInt(at + OMITTED_AT + (q - first) * Integer.BYTES, batch.omitted()[q]);
      for (int k = 0; k < dimensions; k++) {
        int slot = k * BLOCK_SIZE + q - first;
        if (floats == null) {
          buffer.putDouble(queriesAt + slot * Double.BYTES, batch.queries()[q * dimensions + k]);
        } else {
          buffer.putFloat(queriesAt + slot * Float.BYTES, floats.offsets()[q * dimensions + k]);
        }
      }
    }
  }

  private final class Part implements Pipeline.Job {
    private final List<Item> part;
    private final DeviceSamples samples;
    private final int shape;
    private final double[] sums;

    Part(List<Item> part, DeviceSamples samples, int shape, double[] sums) {
      this.part = part;
      this.samples = samples;
      this.shape = shape;
      this.sums = sums;
    }

    @Override
    public int inputBytes() {
      return outputBytes() + part.size() * itemBytes;
    }

    @Override
    public int outputBytes() {
      return part.size() * SUMS_BYTES;
    }

    @Override
    public void write(ByteBuffer input) {
      for (int i = 0; i < part.size(); i++) {
        pack(part.get(i), input, outputBytes() + i * itemBytes);
      }
    }

    @Override
    public void launch(Stream stream, long buffer) {
      samples.launch(
          stream,
          part.size(),
          BLOCK_SIZE,
          List.of(buffer, buffer + outputBytes(), itemBytes, shape));
    }

    @Override
    public void read(ByteBuffer output) {
      DoubleBuffer results = output.asDoubleBuffer();
      for (int i = 0; i < part.size(); i++) {
        int block = part.get(i).block();
        int first = batch.blockStarts()[block];
        for (int q = first; q < batch.blockStarts()[block + 1]; q++) {
          sums[q] += results.get(i * BLOCK_SIZE + q - first);
        }
      }
    }
  }
}
