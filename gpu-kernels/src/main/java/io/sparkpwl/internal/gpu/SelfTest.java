package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.CpuBackends;
import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.PairBatch;
import io.sparkpwl.internal.backend.PairKernel;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.columns.ColumnsSelfTest;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** Compares some thousands of a device's results with the CPU's, through every kernel. */
final class SelfTest {
  private static final int ROWS = 1024;
  private static final double RELATIVE_ERROR = 8e-5;

  /** pairs.cu has a loop of its own for each of these numbers of columns. */
  private static final int[] WIDTHS = {3, 5, 8, 16};

  private final Gpu gpu;
  private final Backend backend;
  private final SplittableRandom random = new SplittableRandom(1);

  private SelfTest(Gpu gpu, Backend backend) {
    this.gpu = gpu;
    this.backend = backend;
  }

  /** Throws a {@link GpuException} that gives the first wrong result, if there is one. */
  static void run(Gpu gpu) {
    try (Backend backend = GpuBackend.open(gpu, 0)) {
      SelfTest test = new SelfTest(gpu, backend);
      test.tables();
      for (DensityKernel kernel : DensityKernel.values()) {
        for (int dimensions : WIDTHS) {
          test.pairs(kernel, dimensions);
        }
      }
    }
    ColumnsSelfTest.run(gpu.context(), gpu::evaluate);
  }

  private void tables() {
    // Like a density: steep enough to need many rows of texels, and falling past a float's range.
    double[] knots = IntStream.rangeClosed(0, 1024).mapToDouble(i -> i / 64.0).toArray();
    double[] values = Arrays.stream(knots).map(x -> Math.exp(-x * x / 2)).toArray();
    for (Table table : new Table[] {Table.uniform(0, 16, values), Table.of(knots, values)}) {
      table(new Lookup(table.withAccuracy(5e-7, 0), Symmetry.EVEN, 5e-4));
      table(new Lookup(table, Symmetry.ODD, 0));
    }
    Table broken =
        Table.piecewise(
            new double[] {0, 0.125, 0.125, 0.25, 0.375, 0.4375, 0.5},
            new double[] {1, 2, 5, 3, Double.NaN, 4, 0});
    table(new Lookup(broken, Symmetry.COMPLEMENT, 0));
  }

  private void table(Lookup lookup) {
    double[] x = random.doubles(ROWS, -1, 1).map(u -> 17 * u * Math.abs(u)).toArray();
    x[0] = Double.NaN;
    x[1] = lookup.table().hi();
    double[] out = new double[ROWS];
    String what = "a table of " + lookup.table();
    backend.prepare(lookup).evaluate(x, out, ROWS);
    for (int i = 0; i < ROWS; i++) {
      double expected = lookup.at(x[i]);
      double allowed =
          Math.min(lookup.table().tolerance(), lookup.relativeSlack() * Math.abs(expected));
      compare(what, out[i], expected, allowed);
    }
  }

  private void pairs(DensityKernel kernel, int dimensions) {
    int count = 100;
    double[] weights = random.doubles(count, 0, 1.0 / count).toArray();
    double spread = 3.0 / dimensions;
    double[] points = random.doubles((long) dimensions * count, -spread, spread).toArray();
    Tiles tiles = new Tiles(points, weights, random.doubles(dimensions, 0.7, 1.3).toArray());
    int[] omitted = IntStream.range(0, count).toArray();
    int[] blockStarts = {0, 32, 64, 96, count};
    int[] lists = {0, 1, 1, 0, 0, 1};
    int[] masks = {-1, -1, -1, 0x0ff0f0a5, -1, 0xf};
    PairBatch batch =
        new PairBatch(points, omitted, blockStarts, new int[] {0, 2, 4, 5, 6}, lists, masks);
    double[] sums = new double[count];
    double[] expected = new double[count];
    try (PairKernel device = backend.prepare(tiles, kernel, RELATIVE_ERROR);
        PairKernel host = CpuBackends.scalar().prepare(tiles, kernel, 1e-11)) {
      device.addSums(batch, sums);
      host.addSums(batch, expected);
    }
    for (int q = 0; q < count; q++) {
      compare("a " + kernel.label() + " sum", sums[q], expected[q], RELATIVE_ERROR * expected[q]);
    }
  }

  private void compare(String what, double found, double expected, double allowed) {
    if (Double.isNaN(expected) ? !Double.isNaN(found) : !(Math.abs(found - expected) <= allowed)) {
      throw new GpuException(
          "%s failed its self-test: %s gave %s, where the CPU gives %s"
              .formatted(gpu, what, found, expected));
    }
  }
}
