package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.CentredPoints;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Scope;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;

/** Sums pairs on the device: in floats with a texture where that is accurate, else in doubles. */
final class GpuPairKernel implements PairKernel {
  /** The order of {@code Shape} in pairs.cu. */
  private static final List<DensityKernel> SHAPES =
      List.of(
          DensityKernel.GAUSSIAN,
          DensityKernel.EXPONENTIAL,
          DensityKernel.CAUCHY,
          DensityKernel.TOPHAT,
          DensityKernel.EPANECHNIKOV,
          DensityKernel.LINEAR,
          DensityKernel.COSINE,
          DensityKernel.QUARTIC);

  /** What a tile in pairs.cu has room for. */
  private static final int MAX_DIMENSIONS = 16;

  private final TaskSamples onDevice;
  private final Pipeline pipeline;
  private final Scope scope;
  private final Tiles tiles;
  private final int shape;
  private final double floatReach;
  private final Map<DeviceSamples.Key, DeviceSamples> uploaded = new HashMap<>();

  static boolean supports(Tiles tiles, DensityKernel kernel) {
    return SHAPES.contains(kernel) && tiles.dimensions() <= MAX_DIMENSIONS;
  }

  /** The kernel's samples stay on the device until it closes {@code scope}, or its owner does. */
  GpuPairKernel(
      Scope scope,
      TaskSamples onDevice,
      Pipeline pipeline,
      Tiles tiles,
      DensityKernel kernel,
      double relativeError) {
    this.scope = scope;
    this.onDevice = onDevice;
    this.pipeline = pipeline;
    this.tiles = tiles;
    shape = SHAPES.indexOf(kernel);
    floatReach = CentredPoints.floatReach(kernel, tiles.dimensions(), relativeError);
    scope.onClose(uploaded::clear);
  }

  @Override
  public void addSums(PairBatch batch, double[] sums) {
    PairItems wide = new PairItems(batch, tiles.dimensions(), null);
    if (floatReach < 0) {
      for (int block = 0; block < batch.blocks(); block++) {
        wide.add(block, tile -> true);
      }
    } else {
      CentredPoints queries = batch.centred(tiles.units());
      double[] tileRadii = tiles.centred().radii();
      PairItems narrow = new PairItems(batch, tiles.dimensions(), queries);
      for (int block = 0; block < batch.blocks(); block++) {
        double reachLeft = floatReach - queries.radii()[block];
        IntPredicate fitsFloats = tile -> tileRadii[tile] <= reachLeft;
        narrow.add(block, fitsFloats);
        wide.add(block, fitsFloats.negate());
      }
      run(narrow, true, sums);
    }
    run(wide, false, sums);
  }

  private void run(PairItems items, boolean inFloats, double[] sums) {
    if (!items.isEmpty()) {
      DeviceSamples samples =
          uploaded.computeIfAbsent(
              new DeviceSamples.Key(tiles, inFloats), key -> onDevice.borrow(scope, key));
      pipeline.run(items.jobs(samples, shape, sums));
    }
  }

  @Override
  public void close() {
    scope.close();
  }
}
