package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.SampleBuffer;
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
    KeyedPoint row = new KeyedPoint(group.fit().spec().dimensions());
    while (chunks.hasNext()) {
      for (ByteBuffer in = Chunks.reader(chunks.next()); in.hasRemaining(); ) {
        in.get();
        row.readFrom(in);
        buffer.add(row.point, 0, row.weight);
      }
    }
    Density part = Density.of(group.fit(), buffer.toSamples());
    FitReport report = new FitReport();
    report.samples = part.samples().size();
    Outcome outcome = new Outcome(report, Box.around(part.samples(), row.point.length));
    return List.of(Block.bytesOf(group.key(), part), JavaBytes.of(outcome)).iterator();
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
