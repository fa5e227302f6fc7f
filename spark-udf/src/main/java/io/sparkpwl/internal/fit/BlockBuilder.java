package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.split.Box;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.JavaBytes;
import java.io.ByteArrayOutputStream;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Iterator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes one block from the chunks that {@link RowRouter} sent to it. */
record BlockBuilder(BroadcastValue<BlockPlan> plan, GroupFitter fitter, int dimensions)
    implements Serializable {

  /** What the driver learns of a block. It has a box if it is a part of a large group. */
  record Outcome(FitReport report, @Nullable Box box) implements Serializable {}

  /** Gives two elements: the block, and then its {@link Outcome}. */
  Iterator<byte[]> build(int block, Iterator<byte[]> chunks) {
    BlockPlan known = plan.get();
    int group = known.placement().largeGroupOf(block);
    return group < 0
        ? ofSmallGroups(block, known, chunks)
        : ofPart(known.placement().large().get(group), chunks);
  }

  private Iterator<byte[]> ofPart(Placement.LargeGroup group, Iterator<byte[]> chunks) {
    SampleBuffer buffer = group.fit().newBuffer();
    int dimensions = group.fit().spec().dimensions();
    chunks.forEachRemaining(chunk -> buffer.add(rowsOf(chunk, dimensions)));
    Density part = Density.of(group.fit(), buffer.toSamples());
    FitReport report = new FitReport();
    report.samples = part.samples().size();
    Outcome outcome = new Outcome(report, Box.around(part.samples(), dimensions));
    return List.of(Block.bytesOf(group.key(), part), JavaBytes.of(outcome)).iterator();
  }

  /** The rows of a large group have no key, and so are all of one length. */
  private static Samples rowsOf(byte[] chunk, int dimensions) {
    KeyedPoint row = new KeyedPoint(dimensions);
    int count = chunk.length / (1 + row.byteSize());
    Samples rows = new Samples(new double[count * dimensions], new double[count]);
    ByteBuffer in = Chunks.reader(chunk);
    for (int i = 0; i < count; i++) {
      in.get();
      row.readFrom(in);
      System.arraycopy(row.point, 0, rows.coordinates(), i * dimensions, dimensions);
      rows.weights()[i] = row.weight;
    }
    return rows;
  }

  private Iterator<byte[]> ofSmallGroups(int block, BlockPlan known, Iterator<byte[]> chunks) {
    SmallGroups groups = new SmallGroups(dimensions);
    chunks.forEachRemaining(groups::add);
    FitReport report = new FitReport();
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    groups.forEach(
        fitter,
        (key, rows, saved) -> {
          Density density = fitter.fitSmall(key, rows, saved, report);
          report.leftOut += rows.tally().leftOut();
          if (density != null) {
            report.samples += density.samples().size();
            report.addGroup(density.fit(), density.algorithm());
          }
          bytes.writeBytes(Block.bytesOf(key, density));
        });
    for (int number = 0; number < known.dropped().size(); number++) {
      GroupKey key = known.dropped().key(number);
      if (known.placement().smallBlockOf(key.hashCode()) == block && !groups.has(key)) {
        bytes.writeBytes(Block.bytesOf(key, null));
      }
    }
    return List.of(bytes.toByteArray(), JavaBytes.of(new Outcome(report, null))).iterator();
  }
}
