package io.sparkpwl.internal.rapids;

import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.DType;
import ai.rapids.cudf.DeviceMemoryBuffer;
import com.nvidia.spark.RapidsUDF;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.gpu.Gpu;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.internal.gpu.columns.Batch;
import io.sparkpwl.internal.gpu.columns.Column;
import io.sparkpwl.internal.gpu.columns.ColumnCall;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.io.Serial;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * A call as a UDF on cuDF's columns. Only this class and {@link CudfPool} name RAPIDS or cuDF, and
 * they cannot load without them.
 */
final class RapidsFunction extends RowFunction implements RapidsUDF {
  @Serial private static final long serialVersionUID = 1;

  /** cuDF pads a validity mask to a multiple of 64 bytes. */
  private static final int ROWS_PER_MASK_BLOCK = 64 * Byte.SIZE;

  private final BackendChoice choice;
  private transient @Nullable ColumnCall onDevice;

  RapidsFunction(BoundCall bound, BackendChoice choice) {
    super(bound);
    this.choice = choice;
  }

  @Override
  public ColumnVector evaluateColumnar(int rows, ColumnVector... columns) {
    if (rows == 0) {
      return new ColumnVector(DType.FLOAT64, 0, Optional.empty(), null, null, null);
    }
    Gpu gpu = bound.call() instanceof TableCall ? gpu() : null;
    List<Column> all = Arrays.stream(columns).map(CudfPool::column).toList();
    return Scope.build(unlessReturned -> evaluate(unlessReturned, gpu, rows, all));
  }

  /** Null if our kernels cannot run here. */
  private @Nullable Gpu gpu() {
    try {
      return Gpus.get(Cuda.getDevice());
    } catch (GpuException e) {
      // Memory may be free at the next batch, and then the task would have mixed backends.
      if (e.outOfMemory()) {
        throw e;
      }
      TaskBackends.fallBackOrFail(choice, e);
      return null;
    }
  }

  private ColumnVector evaluate(Scope scope, @Nullable Gpu gpu, int rows, List<Column> columns) {
    boolean nullable =
        bound.makesNulls() || columns.stream().anyMatch(column -> column.mask() != null);
    long maskBytes = ((rows - 1L) / ROWS_PER_MASK_BLOCK + 1) * ROWS_PER_MASK_BLOCK / Byte.SIZE;
    DeviceMemoryBuffer data = CudfPool.deviceMemory(scope, (long) rows * Double.BYTES);
    DeviceMemoryBuffer valid = nullable ? CudfPool.deviceMemory(scope, maskBytes) : null;

    int inputs = bound.types().size();
    Batch batch =
        new Batch(
            rows,
            columns.subList(0, inputs),
            columns.size() > inputs ? columns.get(inputs) : null,
            CudfPool.column(Double.BYTES, data, valid));
    if (gpu == null) {
      batch.evaluateOnHost(host());
    } else {
      if (onDevice == null) {
        onDevice = ColumnCalls.of(bound);
      }
      gpu.evaluate(new CudfPool(), onDevice, batch, host());
    }
    // The column takes the buffers over, and counts the nulls itself.
    return new ColumnVector(DType.FLOAT64, rows, Optional.empty(), data, valid, null);
  }
}
