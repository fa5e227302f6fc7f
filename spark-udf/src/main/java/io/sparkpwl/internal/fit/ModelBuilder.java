package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.model.ModelInfo;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.runtime.Chunks;
import io.sparkpwl.internal.runtime.JavaBytes;
import java.io.Serializable;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Optional;
import java.util.Set;
import java.util.function.Supplier;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;
import scala.Tuple2;

/**
 * Makes a model from rows, in two passes: a {@link RowSurvey}, and a shuffle into blocks. The large
 * groups are fitted between them, and each small one in its block.
 */
public final class ModelBuilder {
  /** A saved group, with no fit if it was skipped. It stays in the task that reads it. */
  public record SavedGroup(GroupKey key, @Nullable DensityFit fit) implements Serializable {
    byte[] toBlock() {
      Samples none = new Samples(new double[0], new double[0]);
      return Block.bytesOf(key, fit == null ? null : Density.of(fit, none));
    }
  }

  /** Whether a saved group's samples are those of its fit. */
  public interface SampleCheck extends Serializable {
    boolean agrees(DensityFit fit, RowTally samples);
  }

  private final SparkContext context;
  private final TrainingRows rows;

  /** Those of the samples, which are the kernel's. */
  private final int dimensions;

  private final long limit;
  private final RowSurvey survey;
  private final long blockSize;
  private final NavigableMap<GroupKey, RowTally> large;
  private final FitReport report = new FitReport();

  private ModelBuilder(
      SparkSession spark,
      TrainingRows rows,
      boolean grouped,
      GroupFitter surveyor,
      int dimensions) {
    this.rows = rows;
    context = spark.sparkContext();
    this.dimensions = dimensions;
    limit = KdeSettings.broadcastSize(spark);
    survey = RowSurvey.take(rows, surveyor, BlockPlan.mostRowsPerDraw(dimensions));
    blockSize = BlockPlan.blockSize(survey.rows(), dimensions, limit);
    large = survey.groupsWith(grouped ? blockSize / 2 : 0, rows, surveyor);
  }

  public static FittedModel fit(
      SparkSession spark, TrainingRows rows, FitRequest request, StructType schema) {
    int columns = rows.layout().dimensions();
    DensityOptions options = request.resolve(columns);
    GroupFitter fitter = new GroupFitter.FromRows(options);
    boolean grouped = request.inputs().grouped();
    ModelBuilder builder =
        new ModelBuilder(spark, rows, grouped, fitter, options.space().kernelDimensions(columns));
    FitReport report = builder.report;
    return builder.build(
        fitter,
        grouped,
        null,
        () -> {
          FaultMessages.check(request, options.space(), report);
          return new ModelInfo.Training(
              request.inputs().groupKinds(schema),
              request.inputs().groupTypes(schema),
              rows.layout().kinds(),
              request.inputs().weightCol() != null,
              request.options().frequency(),
              report.binned,
              report.leftOut);
        });
  }

  /** Places a saved model's samples anew; throws {@code damaged} if they disagree with the fits. */
  public static FittedModel restore(
      SparkSession spark,
      ModelInfo.Training training,
      TrainingRows samples,
      JavaRDD<SavedGroup> groups,
      SampleCheck check,
      Supplier<RuntimeException> damaged) {
    boolean grouped = !training.groupKinds().isEmpty();
    ModelBuilder builder =
        new ModelBuilder(
            spark,
            samples,
            grouped,
            new GroupFitter.FromSaved(Map.of(), check),
            samples.layout().dimensions());
    Set<GroupKey> keys = new HashSet<>(builder.large.keySet());
    Map<GroupKey, DensityFit> fits = new HashMap<>();
    if (!keys.isEmpty()) {
      for (byte[] bytes : groups.filter(g -> keys.contains(g.key)).map(JavaBytes::of).collect()) {
        SavedGroup group = JavaBytes.read(bytes, SavedGroup.class);
        Optional.ofNullable(group.fit).ifPresent(fit -> fits.put(group.key, fit));
      }
    }
    return builder.build(
        new GroupFitter.FromSaved(fits, check),
        grouped,
        grouped ? groups : null,
        () -> {
          if (builder.report.disagrees || builder.report.totals == null) {
            throw damaged.get();
          }
          return training;
        });
  }

  /** {@code verdict} reads the report, and throws if there can be no model. */
  private FittedModel build(
      GroupFitter fitter,
      boolean grouped,
      @Nullable JavaRDD<SavedGroup> saved,
      Supplier<ModelInfo.Training> verdict) {
    boolean few = KdeSettings.bytesOf(survey.rows(), dimensions) <= limit;
    BlockPlan plan = plan(fitter, grouped, few);
    Placement placement = plan.placement();
    if (placement.blocks() == 0) {
      // Without groups, the one density could not be fitted, and the verdict says why.
      throw new IllegalStateException("There are no blocks for " + verdict.get());
    }
    BroadcastValue<BlockPlan> shared = BroadcastValue.of(context, BlockPlan.class, plan);
    SourceGuard guard = new SourceGuard(context);
    JavaRDD<Tuple2<Integer, byte[]>> chunks = RowRouter.route(rows, shared, guard);
    if (saved != null) {
      chunks = chunks.union(RowRouter.routeSaved(saved, shared));
    }
    BuiltBlocks blocks =
        new BuiltBlocks(
            Chunks.shuffle(chunks, placement.blocks()),
            new BlockBuilder(shared, fitter, rows.layout().dimensions()),
            few);
    FittedModel model = null;
    try {
      guard.seal(rows.rdd().getNumPartitions());
      model = new ModelAssembler(shared, blocks, report).assemble(limit, dimensions, verdict);
      return model;
    } finally {
      if (!(model instanceof DistributedModel)) {
        blocks.unpersist();
      }
    }
  }

  private BlockPlan plan(GroupFitter fitter, boolean grouped, boolean few) {
    Map<GroupKey, @Nullable DensityFit> fits = fitter.fitLarge(large, rows, report);
    long smallRows = survey.rows();
    for (Map.Entry<GroupKey, RowTally> group : large.entrySet()) {

      report.leftOut += group.getValue().leftOut();
      smallRows -= group.getValue().seen();
    }
    int smallBlocks =
        grouped ? BlockPlan.smallBlocks(smallRows, blockSize, context.defaultParallelism()) : 0;
    return BlockPlan.of(
        fits, smallBlocks, survey, rows.layout(), few ? Double.POSITIVE_INFINITY : blockSize);
  }
}
