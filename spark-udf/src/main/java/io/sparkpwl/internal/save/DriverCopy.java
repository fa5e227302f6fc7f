package io.sparkpwl.internal.save;

import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.ModelInfo;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.File;
import java.io.IOException;
import java.io.ObjectInputStream;
import java.io.ObjectOutputStream;
import java.io.Serializable;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;

/**
 * A model on the driver's own disk, which executors cannot see. A Spark Connect server keeps its
 * idle models so. Only the process that wrote a copy reads it, so this is not a saved format.
 */
final class DriverCopy {
  private static final String FILE = "model";

  private DriverCopy() {}

  /** The folder as Hadoop names it, whatever the default file system is. */
  static String uriOf(String folder) {
    return new Path(new File(folder).getAbsoluteFile().toURI()).toString();
  }

  static void write(FittedModel model, String folder) throws IOException {
    try (ObjectOutputStream out =
        new ObjectOutputStream(
            new BufferedOutputStream(Files.newOutputStream(Paths.get(folder, FILE))))) {
      if (!(model instanceof DistributedModel distributed)) {
        out.writeObject(model);
        return;
      }
      out.writeObject(new Header(model.info(), distributed.directory().get(), distributed.size()));
      for (Iterator<byte[]> blocks = distributed.blocks().toLocalIterator(); blocks.hasNext(); ) {
        out.writeObject(blocks.next());
        out.reset();
      }
    }
  }

  private record Header(
      ModelInfo info, DistributedModel.Directory directory, DistributedModel.Size size)
      implements Serializable {}

  static FittedModel read(SparkSession spark, String folder) {
    try (ObjectInputStream in =
        new ObjectInputStream(
            new BufferedInputStream(Files.newInputStream(Paths.get(folder, FILE))))) {
      Object first = in.readObject();
      if (!(first instanceof Header header)) {
        return (FittedModel) first;
      }
      // Spark keeps a broadcast on the driver's disk if its memory is short.
      JavaSparkContext context = JavaSparkContext.fromSparkContext(spark.sparkContext());
      List<Broadcast<byte[]>> blocks = new ArrayList<>();
      while (blocks.size() < header.directory.placement().blocks()) {
        blocks.add(context.broadcast((byte[]) in.readObject()));
      }
      return new DistributedModel(
          header.info, header.directory, fetched(context, blocks), header.size);
    } catch (IOException | ClassNotFoundException e) {
      throw SavedStage.damaged(new Path(uriOf(folder)), "it is truncated or unreadable", e);
    }
  }

  private static DistributedModel.StoredBlocks fetched(
      JavaSparkContext context, List<Broadcast<byte[]>> blocks) {
    JavaRDD<byte[]> rdd =
        context
            .parallelize(IntStream.range(0, blocks.size()).boxed().toList(), blocks.size())
            .map(number -> blocks.get(number).value());
    return new DistributedModel.StoredBlocks() {
      @Override
      public JavaRDD<byte[]> persisted() {
        return rdd;
      }

      @Override
      public void unpersist() {
        blocks.forEach(block -> block.unpersist(false));
      }
    };
  }
}
