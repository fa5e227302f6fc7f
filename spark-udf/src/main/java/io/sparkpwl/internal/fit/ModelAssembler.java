package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.grid.GridSums;
import io.sparkpwl.internal.density.split.Box;
import io.sparkpwl.internal.density.split.SplitDensity;
import io.sparkpwl.internal.model.Block;
import io.sparkpwl.internal.model.BroadcastModel;
import io.sparkpwl.internal.model.DistributedModel;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.model.ModelInfo;
import io.sparkpwl.internal.model.Placement;
import io.sparkpwl.internal.runtime.BroadcastValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.function.Supplier;

/** Makes built blocks into a model: one block if they are within the broadcast size. */
final class ModelAssembler {
  private final BroadcastValue<BlockPlan> plan;
  private final Placement placement;
  private final BuiltBlocks blocks;
  private final FitReport report;

  /** {@code report} has the faults of the large groups, and gets all the rest. */
  ModelAssembler(BroadcastValue<BlockPlan> plan, BuiltBlocks blocks, FitReport report) {
    this.plan = plan;
    this.blocks = blocks;
    this.report = report;
    placement = plan.get().placement();
  }

  FittedModel assemble(long limit, int dimensions, Supplier<ModelInfo.Training> verdict) {
    blocks.outcomes().forEach(outcome -> report.merge(outcome.report()));
    placement.large().forEach(this::requireSameRows);
    long bytes = KdeSettings.bytesOf(report.samples, dimensions);
    if (bytes <= limit) {
      byte[] whole = joined();
      return new BroadcastModel(info(verdict), whole);
    }
    DistributedModel.Directory directory = directory(limit);
    return new DistributedModel(
        info(verdict), directory, blocks, new DistributedModel.Size(bytes, limit));
  }

  private ModelInfo info(Supplier<ModelInfo.Training> verdict) {
    return new ModelInfo(verdict.get(), Objects.requireNonNull(report.totals));
  }

  private List<BlockBuilder.Outcome> outcomesOf(Placement.LargeGroup group) {
    return blocks.outcomes().subList(group.firstBlock(), group.endBlock());
  }

  private List<Box> boxesOf(Placement.LargeGroup group) {
    return outcomesOf(group).stream()
        .map(outcome -> Objects.requireNonNull(outcome.box()))
        .toList();
  }

  /** The first pass gave the weight that normalises the density, so the second must agree. */
  private void requireSameRows(Placement.LargeGroup group) {
    if (!group.fit().weights().addUpTo(boxesOf(group).stream().mapToDouble(Box::weight).sum())) {
      throw SourceGuard.changed();
    }
  }

  private byte[] joined() {
    List<byte[]> all = blocks.collect();
    List<byte[]> whole = new ArrayList<>(all.subList(0, placement.smallBlocks()));
    for (Placement.LargeGroup group : placement.large()) {
      List<byte[]> parts = all.subList(group.firstBlock(), group.endBlock());
      whole.add(parts.size() == 1 ? parts.get(0) : Block.bytesOf(group.key(), join(parts)));
      long samples = outcomesOf(group).stream().mapToLong(part -> part.report().samples).sum();
      report.addGroup(group.fit(), Algorithm.choose(group.fit().spec(), samples));
    }
    return Block.join(whole);
  }

  private static Density join(List<byte[]> parts) {
    return Density.join(parts.stream().map(bytes -> new Block(bytes).part()).toList());
  }

  private DistributedModel.Directory directory(long gridBytes) {
    Map<Integer, GridSums> grids = SharedGrids.build(plan, blocks.persisted(), gridBytes);
    List<SplitDensity> densities = new ArrayList<>();
    for (Placement.LargeGroup group : placement.large()) {
      SplitDensity density =
          new SplitDensity(group.fit(), group.cells(), boxesOf(group), grids.get(densities.size()));
      densities.add(density);
      report.addGroup(group.fit(), density.algorithm());
    }
    return new DistributedModel.Directory(placement, densities);
  }
}
