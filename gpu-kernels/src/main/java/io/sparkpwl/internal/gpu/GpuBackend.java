package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Scope;

/** One task's use of a GPU. Any number of tasks may use one GPU at once. */
final class GpuBackend implements Backend {
  /** A model of the default broadcast size, in floats and in doubles. Tasks share its groups. */
  private static final long KEPT_SAMPLE_BYTES = 128 << 20;

  private final Scope scope;
  private final Gpu gpu;
  private final Pipeline pipeline;
  private final TaskSamples samples;
  private final int fewestSamples;

  /**
   * Takes its buffers now, so that a full or broken device shows before the task's first result.
   *
   * @param fewestSamples smaller sets of samples are left to the CPU
   */
  static Backend open(Gpu gpu, int fewestSamples) {
    return open(gpu, fewestSamples, KEPT_SAMPLE_BYTES);
  }

  static Backend open(Gpu gpu, int fewestSamples, long keptSampleBytes) {
    return Scope.build(scope -> new GpuBackend(scope, gpu, fewestSamples, keptSampleBytes));
  }

  private GpuBackend(Scope scope, Gpu gpu, int fewestSamples, long keptSampleBytes) {
    this.scope = scope;
    this.gpu = gpu;
    this.fewestSamples = fewestSamples;
    samples = new TaskSamples(scope, gpu, keptSampleBytes);
    pipeline = new Pipeline(scope, gpu.context());
  }

  @Override
  public String name() {
    return Gpu.BACKEND_NAME;
  }

  @Override
  public int gatherRows() {
    return Pipeline.LANES * GpuTableKernel.SLICE_ROWS;
  }

  @Override
  public TableKernel prepare(Lookup lookup) {
    return new GpuTableKernel(gpu.table(scope, lookup), pipeline);
  }

  @Override
  public PairKernel prepare(Tiles tiles, DensityKernel kernel, double relativeError) {
    if (tiles.weights().length < fewestSamples || !GpuPairKernel.supports(tiles, kernel)) {
      return Backend.super.prepare(tiles, kernel, relativeError);
    }
    return new GpuPairKernel(scope.passingChild(), samples, pipeline, tiles, kernel, relativeError);
  }

  @Override
  public void releaseSamples() {
    samples.release();
  }

  @Override
  public void close() {
    scope.close();
  }
}
