package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.JavaBytes;
import java.io.IOException;
import java.io.Serializable;
import java.nio.ByteBuffer;
import java.util.Collections;
import java.util.Iterator;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.types.StructType;
import scala.Tuple2;

/**
 * Scores rows against a distributed model, in two shuffles: each row goes to the block that it lies
 * in, and comes back with its scores to its partition and its place.
 *
 * <p>A row carries its own query and its own scores, and its route depends only on its content and
 * its partition. So whatever Spark loses and makes again, in whatever order, each row is scored
 * once, and by itself.
 */
record DistributedScoring(
    RowSplitter splitter, DistributedModel model, StructType schema, int sources, int lanes)
    implements Serializable {
  private static final int MOST_ROUTES = 1 << 16;

  static JavaRDD<InternalRow> score(
      RowSplitter splitter, DistributedModel model, StructType schema, JavaRDD<InternalRow> rows) {
    int sources = rows.getNumPartitions();
    if (sources == 0) {
      return rows;
    }
    JavaRDD<byte[]> blocks = model.blocks();
    int cores = rows.context().defaultParallelism();
    int lanes = Math.max(2, Math.min(2 * cores, MOST_ROUTES / blocks.getNumPartitions()));
    DistributedScoring scoring = new DistributedScoring(splitter, model, schema, sources, lanes);
    BlockLoad load = new BlockLoad(blocks.getNumPartitions());
    rows.context().register(load);
    JavaRDD<byte[]> routed =
        Chunks.shuffle(
            rows.mapPartitionsWithIndex((source, part) -> scoring.send(source, part, load), false),
            blocks.getNumPartitions() * lanes);
    // As adaptive execution does, run the first stage now, and cut the next to fit what it finds.
    routed
        .mapPartitions(any -> Collections.<byte[]>emptyIterator())
        .collectPartitions(new int[] {0});
    JavaRDD<BlockTasks.Task> tasks =
        new BlockTasks(routed, blocks, lanes, load.cutIntoTasks(lanes, 4 * cores)).toJavaRDD();
    return Chunks.shuffle(tasks.flatMap(scoring::visitBlocks), sources)
        .mapPartitions(scoring::restoreOrder);
  }

  /** Each block has several routes, its <em>lanes</em>, so that tasks can share a crowded one. */
  private Iterator<Tuple2<Integer, byte[]>> send(
      int source, Iterator<InternalRow> rows, BlockLoad load) {
    Placement placement = model.directory().get().placement();
    Chunks chunks = new Chunks(placement.blocks() * lanes);
    RowSplitter.Cursor cursor = splitter.open(rows);
    int lanesPerSource = (lanes + sources - 1) / sources;
    RowSplitter.Sink sink =
        (position, query, row) -> {
          int block = placement.blockOf(query, splitter.scoring().layout());
          int turn = lanesPerSource == 1 ? 0 : Math.floorMod(query.contentHash(), lanesPerSource);
          int route = block * lanes + (source + turn * sources) % lanes;
          int bytes = Integer.BYTES + query.byteSize() + RowRecord.byteSize(row.getSizeInBytes());
          ByteBuffer out = chunks.room(route, bytes).putInt(source);
          RowRecord.writeRow(out, position, row);
          query.writeTo(out);
          load.count(block);
        };
    return chunks.madeBy(
        () -> {
          boolean more = cursor.next(sink);
          if (!more) {
            byte[] files = JavaBytes.of(cursor.files);
            int route = source % (placement.blocks() * lanes);
            ByteBuffer out = chunks.room(route, Integer.BYTES + RowRecord.byteSize(files.length));
            RowRecord.writeFiles(out.putInt(source), files);
          }
          return more;
        });
  }

  private Iterator<Tuple2<Integer, byte[]>> visitBlocks(BlockTasks.Task task) {
    BlockVisit visit = new BlockVisit(splitter.scoring(), model, task, schema.length(), sources);
    return visit.scoredChunks();
  }

  private Iterator<InternalRow> restoreOrder(Iterator<byte[]> chunks) throws IOException {
    return new RestoredRows(schema, chunks);
  }
}
