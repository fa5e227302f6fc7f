package io.sparkpwl.internal.score;

import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serial;
import java.util.Arrays;
import java.util.Iterator;
import java.util.List;
import java.util.stream.IntStream;
import org.apache.spark.Dependency;
import org.apache.spark.NarrowDependency;
import org.apache.spark.Partition;
import org.apache.spark.TaskContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.RDD;
import scala.collection.immutable.Seq;
import scala.reflect.ClassTag$;

/**
 * The tasks that score rows at their blocks. Each partition is one {@link Task}, which reads a run
 * of routes, prefers the executor that has their block, and can fetch any other block.
 */
final class BlockTasks extends RDD<BlockTasks.Task> {
  @Serial private static final long serialVersionUID = 1;

  @SuppressWarnings("ArrayRecordComponent") // Plain data, never compared.
  private record Run(int index, Partition[] routes) implements Partition {
    /** Scala's way to Object.equals, which the trait leaves for its classes to give. */
    @SuppressWarnings({
      "ReferenceEquality",
      "UnusedMethod",
      "EffectivelyPrivate",
      "MissingOverride"
    })
    public boolean org$apache$spark$Partition$$super$equals(Object other) {
      return this == other;
    }
  }

  private final JavaRDD<byte[]> routed;
  private final JavaRDD<byte[]> blocks;
  private final Partition[] blockPartitions;
  private final int lanes;
  private final int[] starts;

  /** {@code starts} are as {@link BlockLoad#cutIntoTasks} gives them. */
  BlockTasks(JavaRDD<byte[]> routed, JavaRDD<byte[]> blocks, int lanes, int[] starts) {
    super(
        routed.context(),
        Seqs.<Dependency<?>>of(
            List.of(new OnRuns(blocks.rdd(), starts, lanes), new OnRuns(routed.rdd(), starts, 1))),
        ClassTag$.MODULE$.apply(Task.class));
    this.routed = routed;
    this.blocks = blocks;
    this.lanes = lanes;
    this.starts = starts;
    blockPartitions = blocks.rdd().partitions();
  }

  private static final class OnRuns extends NarrowDependency<byte[]> {
    @Serial private static final long serialVersionUID = 1;

    private final int[] starts;
    private final int routesPerParent;

    OnRuns(RDD<byte[]> parent, int[] starts, int routesPerParent) {
      super(parent);
      this.starts = starts;
      this.routesPerParent = routesPerParent;
    }

    @Override
    public Seq<Object> getParents(int task) {
      int last = (starts[task + 1] - 1) / routesPerParent;
      return Seqs.of(IntStream.rangeClosed(starts[task] / routesPerParent, last).boxed().toList());
    }
  }

  @Override
  public Partition[] getPartitions() {
    Partition[] routes = routed.rdd().partitions();
    return IntStream.range(0, starts.length - 1)
        .mapToObj(task -> new Run(task, Arrays.copyOfRange(routes, starts[task], starts[task + 1])))
        .toArray(Partition[]::new);
  }

  @Override
  public scala.collection.Iterator<Task> compute(Partition run, TaskContext context) {
    return Seqs.of(List.of(new Task(((Run) run).routes, context))).iterator();
  }

  /** What one task reads. */
  final class Task {
    private final Partition[] routes;
    private final TaskContext context;

    private Task(Partition[] routes, TaskContext context) {
      this.routes = routes;
      this.context = context;
    }

    int routes() {
      return routes.length;
    }

    int blockOf(int route) {
      return routes[route].index() / lanes;
    }

    Iterator<byte[]> chunksOf(int route) {
      return routed.iterator(routes[route], context);
    }

    /** From this executor's disk or another's, or else built again. */
    byte[] fetch(int block) {
      return DistributedModel.only(blocks.iterator(blockPartitions[block], context));
    }
  }
}
