package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.samples.PointIndex;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.LongStream;
import org.apache.spark.Partitioner;
import org.apache.spark.api.java.JavaPairRDD;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Row;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Scores rows against distributed samples, block against block.
 *
 * <p>The queries that no grid answers go in chunks to every block, and their merged sums come back
 * to the partition that asked. The rows themselves never move: they are read a second time, and
 * find their sums by value, so their order need not be the same twice.
 */
record BlockJoin(Shipped<FittedGroups> fit, Shipped<Grids> grids, Scoring scoring)
    implements Serializable {
  private static final int CHUNK_QUERIES = 1 << 17;
  private static final int ROWS_PER_GRID_LOOKUP = 1 << 12;

  JavaRDD<Row> score(JavaRDD<Row> rows, JavaRDD<byte[]> blocks) {
    Partitioner home = new Home(rows.getNumPartitions());
    // The shuffle keeps the chunks, so that the rows are not computed again for each block.
    JavaPairRDD<Long, double[]> chunks =
        JavaPairRDD.fromJavaRDD(rows.mapPartitionsWithIndex(this::chunks, false)).partitionBy(home);
    JavaPairRDD<Long, double[]> sums =
        blocks
            .cartesian(chunks)
            .mapPartitionsToPair(this::meet)
            .reduceByKey(home, (a, b) -> new Sums(a).merge(new Sums(b)).values());
    return rows.zipPartitions(chunks.join(sums, home).values(), this::finish);
  }

  /** A chunk's key has its partition in the upper half. */
  private static final class Home extends Partitioner {
    @Serial private static final long serialVersionUID = 1;
    private final int partitions;

    Home(int partitions) {
      this.partitions = partitions;
    }

    @Override
    public int numPartitions() {
      return partitions;
    }

    @Override
    public int getPartition(Object key) {
      return (int) ((Long) key >> 32);
    }
  }

  private Iterator<Tuple2<Long, double[]>> chunks(int partition, Iterator<Row> rows) {
    QueryReader reader = new QueryReader(fit.get(), scoring);
    return LongStream.iterate((long) partition << 32, key -> key + 1)
        .mapToObj(key -> new Tuple2<>(key, nextChunk(rows, reader).toArray()))
        .takeWhile(chunk -> chunk._2().length > 0)
        .iterator();
  }

  private Queries nextChunk(Iterator<Row> rows, QueryReader reader) {
    Queries chunk = new Queries(fit.get().dimensions());
    while (chunk.size() < CHUNK_QUERIES && rows.hasNext()) {
      Queries some = new Queries(fit.get().dimensions());
      while (some.size() < ROWS_PER_GRID_LOOKUP && rows.hasNext()) {
        reader.read(rows.next(), some);
      }
      Sums sums = grids.get().sum(fit.get(), some);
      for (int query = 0; query < some.size(); query++) {
        if (Double.isNaN(sums.logSum(query))) {
          chunk.add(some.group(query), some.ownWeight(query), some.values(), some.point(query));
        }
      }
    }
    return chunk;
  }

  private Iterator<Tuple2<Long, double[]>> meet(
      Iterator<Tuple2<byte[], Tuple2<Long, double[]>>> pairs) {
    Backend backend = TaskBackends.open(scoring.backend());
    return new Iterator<>() {
      private byte @Nullable [] bytes;
      private @Nullable LocalSamples block;

      @Override
      public boolean hasNext() {
        return pairs.hasNext();
      }

      @Override
      public Tuple2<Long, double[]> next() {
        Tuple2<byte[], Tuple2<Long, double[]>> pair = pairs.next();
        // A block meets all the chunks in turn, and its trees are built once for them.
        if (block == null || pair._1() != bytes) {
          bytes = pair._1();
          block = new LocalSamples(fit.get(), Bytes.read(bytes, Block.class), 0);
        }
        Queries queries = new Queries(fit.get().dimensions(), pair._2()._2());
        Sums sums = block.sum(queries, scoring.outputs().hasCdf(), backend);
        return new Tuple2<>(pair._2()._1(), sums.values());
      }
    };
  }

  private Iterator<Row> finish(Iterator<Row> rows, Iterator<Tuple2<double[], double[]>> chunks) {
    Answers answers = new Answers(fit.get().dimensions(), chunks);
    return new ScoredRows(
        rows,
        fit.get(),
        scoring,
        queries -> {
          Sums sums = grids.get().sum(fit.get(), queries);
          for (int query = 0; query < queries.size(); query++) {
            if (Double.isNaN(sums.logSum(query))) {
              answers.copy(queries, query, sums);
            }
          }
          return sums;
        });
  }

  /** One partition's sums from the blocks, found by their queries. */
  private static final class Answers {
    private final PointIndex index;

    /** In the index's order, {@link #CHUNK_QUERIES} at a time. */
    private final List<Sums> sums = new ArrayList<>();

    Answers(int dimensions, Iterator<Tuple2<double[], double[]>> chunks) {
      index = new PointIndex(new Queries(dimensions).stride());
      while (chunks.hasNext()) {
        Tuple2<double[], double[]> chunk = chunks.next();
        Queries queries = new Queries(dimensions, chunk._1());
        Sums ofChunk = new Sums(chunk._2());
        for (int query = 0; query < queries.size(); query++) {
          int number = index.add(queries.values(), queries.start(query));
          if (number / CHUNK_QUERIES == sums.size()) {
            sums.add(Sums.empty(CHUNK_QUERIES));
          }
          sums.get(number / CHUNK_QUERIES).set(number % CHUNK_QUERIES, ofChunk, query);
        }
      }
    }

    void copy(Queries queries, int query, Sums target) {
      int number = index.find(queries.values(), queries.start(query));
      if (number < 0) {
        throw new IllegalArgumentException(
            "A model over "
                + KdeSettings.BROADCAST_SIZE
                + " reads the scored rows twice, and they were not the same the second time."
                + " Checkpoint the DataFrame or save it to files, and score that.");
      }
      target.set(query, sums.get(number / CHUNK_QUERIES), number % CHUNK_QUERIES);
    }
  }
}
