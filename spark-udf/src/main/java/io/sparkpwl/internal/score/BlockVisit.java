package io.sparkpwl.internal.score;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.Scorer;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.KeyedPoint;
import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.nio.ByteBuffer;
import java.time.Duration;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.UUID;
import org.apache.spark.sql.catalyst.expressions.UnsafeRow;
import scala.Tuple2;

/** One task's work at its blocks: it scores the rows that came there, and sends each back. */
final class BlockVisit {
  private record BlockId(UUID model, int block) {}

  private record Held(Block block, int bytes) {}

  /** With its trees, a block takes about this many times its bytes. */
  private static final int GROWTH = 2;

  /** A block's neighbours are those of the next blocks too, in this task or in another. */
  private static final Cache<BlockId, Held> RECENT =
      Caffeine.newBuilder()
          .maximumWeight(Runtime.getRuntime().maxMemory() / 8 / GROWTH)
          .weigher((BlockId id, Held held) -> held.bytes)
          .softValues()
          .expireAfterAccess(Duration.ofMinutes(1))
          .executor(Runnable::run)
          .build();

  private final UUID model;
  private final DistributedModel.Directory directory;
  private final BlockTasks.Task task;
  private final Backend backend;
  private final Chunks out;
  private final RowRecord record;
  private final KeyedPoint query;
  private final RowBatch batch;

  // Where each row of the batch goes back to.
  private int[] sources = new int[16];
  private long[] positions = new long[16];

  private int route = -1;
  private Iterator<byte[]> chunks = Collections.emptyIterator();

  BlockVisit(
      Scoring scoring, DistributedModel model, BlockTasks.Task task, int fields, int sources) {
    this.model = model.id();
    this.task = task;
    directory = model.directory().get();
    backend = new TaskBackend(scoring.backend());
    out = new Chunks(sources);
    record = new RowRecord(fields);
    query = new KeyedPoint(scoring.layout().dimensions());
    batch = new RowBatch(scoring, fields);
  }

  /** The scored rows, routed to the partitions that they came from. */
  Iterator<Tuple2<Integer, byte[]>> scoredChunks() {
    return out.madeBy(this::step);
  }

  private boolean step() {
    if (chunks.hasNext()) {
      read(chunks.next());
      if (batch.isFull()) {
        scoreBatch();
      }
      return true;
    }
    boolean more = route + 1 < task.routes();
    if (batch.size() > 0 && !(more && shareBatches(task.blockOf(route), task.blockOf(route + 1)))) {
      scoreBatch();
    }
    if (more) {
      chunks = task.chunksOf(++route);
    }
    return more;
  }

  /** A large group's blocks do, or each would fetch all the neighbours for its own few rows. */
  private boolean shareBatches(int block, int next) {
    int group = directory.placement().largeGroupOf(block);
    return block == next || (group >= 0 && group == directory.placement().largeGroupOf(next));
  }

  private void read(byte[] chunk) {
    for (ByteBuffer in = Chunks.reader(chunk); in.hasRemaining(); ) {
      int source = in.getInt();
      if (!record.readFrom(in)) {
        byte[] files = record.files();
        RowRecord.writeFiles(out.room(source, RowRecord.byteSize(files.length)), files);
        continue;
      }
      query.readFrom(in);
      if (batch.size() == sources.length) {
        sources = Arrays.copyOf(sources, 2 * sources.length);
        positions = Arrays.copyOf(positions, sources.length);
      }
      sources[batch.size()] = source;
      positions[batch.size()] = record.position;
      batch.add(query, record.row);
    }
  }

  private void scoreBatch() {
    batch.queries.score(densitiesAt(task.blockOf(route)), backend);
    // The device would keep a block's samples on the heap too, long after the task has moved on.
    backend.releaseSamples();
    for (int i = 0; i < batch.size(); i++) {
      UnsafeRow row = batch.scored(i);
      ByteBuffer back = out.room(sources[i], RowRecord.byteSize(row.getSizeInBytes()));
      RowRecord.writeRow(back, positions[i], row);
    }
    batch.clear();
  }

  private QueryBatch.Densities densitiesAt(int block) {
    int group = directory.placement().largeGroupOf(block);
    if (group < 0) {
      // Only its own rows come to a small group, so no other block will ask for this one.
      return new Block(task.fetch(block))::find;
    }
    int first = directory.placement().large().get(group).firstBlock();
    Scorer scorer = directory.densities().get(group).scorer(cell -> part(first + cell));
    return key -> scorer;
  }

  /** Not loaded inside the cache, where a task that waited for another could not be cancelled. */
  private Density part(int block) {
    BlockId id = new BlockId(model, block);
    Held held = RECENT.getIfPresent(id);
    if (held == null) {
      byte[] bytes = task.fetch(block);
      held = new Held(new Block(bytes), bytes.length);
      RECENT.put(id, held);
    }
    return held.block.part();
  }
}
