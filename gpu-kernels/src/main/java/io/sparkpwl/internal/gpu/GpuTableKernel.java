package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.TableKernel;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;

/** Sends arrays through a table on the device, in slices that overlap. */
final class GpuTableKernel implements TableKernel {
  /** Enough that the copy, and not the calls that queue it, takes the time. */
  static final int SLICE_ROWS = 1 << 16;

  private final DeviceTable table;
  private final Pipeline pipeline;

  GpuTableKernel(DeviceTable table, Pipeline pipeline) {
    this.table = table;
    this.pipeline = pipeline;
  }

  @Override
  public void evaluate(double[] x, double[] out, int count) {
    List<Slice> slices = new ArrayList<>();
    for (int from = 0, rows; from < count; from += rows) {
      rows = Math.min(SLICE_ROWS, count - from);
      slices.add(new Slice(x, out, from, rows));
    }
    pipeline.run(slices);
  }

  @Override
  public boolean hardwareFiltered() {
    return table.hardwareFiltered();
  }

  private final class Slice implements Pipeline.Job {
    private final double[] x;
    private final double[] out;
    private final int from;
    private final int rows;

    Slice(double[] x, double[] out, int from, int rows) {
      this.x = x;
      this.out = out;
      this.from = from;
      this.rows = rows;
    }

    @Override
    public int inputBytes() {
      return rows * Double.BYTES;
    }

    @Override
    public int outputBytes() {
      return rows * Double.BYTES;
    }

    @Override
    public void write(ByteBuffer input) {
      input.asDoubleBuffer().put(x, from, rows);
    }

    @Override
    public void launch(Stream stream, long buffer) {
      table.launch(stream, buffer, buffer, rows);
    }

    @Override
    public void read(ByteBuffer output) {
      output.asDoubleBuffer().get(out, from, rows);
    }
  }
}
