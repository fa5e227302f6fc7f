package io.sparkpwl.internal.rapids;

import ai.rapids.cudf.BaseDeviceMemoryBuffer;
import ai.rapids.cudf.ColumnVector;
import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.DType;
import ai.rapids.cudf.DeviceMemoryBuffer;
import ai.rapids.cudf.HostColumnVector;
import com.nvidia.spark.RapidsUDF;
import io.sparkpwl.internal.expressions.TableCall;
import io.sparkpwl.internal.gpu.Completion;
import io.sparkpwl.internal.gpu.DeviceColumns;
import io.sparkpwl.internal.gpu.DeviceColumns.Input;
import io.sparkpwl.internal.gpu.Gpu;
import io.sparkpwl.internal.gpu.Gpus;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.runtime.BackendChoice;
import io.sparkpwl.internal.runtime.TaskBackends;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Function3;

/**
 * A table call as a UDF, on cuDF's columns or, where RAPIDS leaves it to the CPU, on rows. This is
 * the only class that names RAPIDS or cuDF, and it cannot load without them.
 *
 * @param call a {@link TableCall} whose operands are the UDF's arguments, and then constants
 */
record RapidsFunction(Expression call, Completion completion, BackendChoice choice)
    implements RapidsUDF,
        Function1<Object, @Nullable Object>,
        Function3<Object, Object, Object, @Nullable Object>,
        Serializable {
  /** cuDF pads a validity mask to a multiple of 64 bytes. */
  private static final int ROWS_PER_MASK_BLOCK = 64 * Byte.SIZE;

  @Override
  public @Nullable Object apply(Object x) {
    return call.eval(new GenericInternalRow(new Object[] {x}));
  }

  @Override
  public @Nullable Object apply(Object x, Object location, Object scale) {
    return call.eval(new GenericInternalRow(new Object[] {x, location, scale}));
  }

  @Override
  public ColumnVector evaluateColumnar(int rows, ColumnVector... columns) {
    if (rows == 0) {
      return ColumnVector.fromBoxedDoubles();
    }
    Gpu gpu;
    try {
      gpu = Gpus.get(Cuda.getDevice());
    } catch (GpuException e) {
      // Memory may be free at the next batch, and then the task would have mixed backends.
      if (e.outOfMemory()) {
        throw e;
      }
      TaskBackends.fallBackOrFail(choice, e);
      return onHost(rows, columns);
    }
    return Scope.build(unlessReturned -> onDevice(unlessReturned, gpu, rows, columns));
  }

  private ColumnVector onDevice(Scope unlessReturned, Gpu gpu, int rows, ColumnVector[] columns) {
    Input x = input(columns, 0, Double.NaN);
    Input location = input(columns, 1, 0);
    Input scale = input(columns, 2, 1);
    boolean nullable =
        completion == Completion.NULL || (x.mask() | location.mask() | scale.mask()) != 0;
    long maskBytes = ((rows - 1L) / ROWS_PER_MASK_BLOCK + 1) * ROWS_PER_MASK_BLOCK / Byte.SIZE;

    DeviceMemoryBuffer data = allocate(unlessReturned, (long) rows * Double.BYTES);
    DeviceMemoryBuffer valid = nullable ? allocate(unlessReturned, maskBytes) : null;
    new DeviceColumns(rows, x, location, scale, address(data), address(valid))
        .evaluate(
            gpu, Cuda.DEFAULT_STREAM.getStream(), ((TableCall) call).table().get(), completion);
    // The column takes the buffers over, and counts the nulls itself.
    return new ColumnVector(DType.FLOAT64, rows, Optional.empty(), data, valid, null);
  }

  private Input input(ColumnVector[] columns, int index, double absent) {
    if (index < columns.length) {
      return Input.column(address(columns[index].getData()), address(columns[index].getValid()));
    }
    List<Expression> operands = ((TableCall) call).operands();
    return Input.of(
        index < operands.size() ? (Double) operands.get(index).eval(InternalRow.empty()) : absent);
  }

  private static DeviceMemoryBuffer allocate(Scope scope, long bytes) {
    DeviceMemoryBuffer buffer = DeviceMemoryBuffer.allocate(bytes);
    scope.onClose(buffer::close);
    return buffer;
  }

  private static long address(@Nullable BaseDeviceMemoryBuffer buffer) {
    return buffer == null ? 0 : buffer.getAddress();
  }

  private ColumnVector onHost(int rows, ColumnVector[] columns) {
    try (Scope scope = new Scope()) {
      HostColumnVector[] copies = new HostColumnVector[columns.length];
      for (int i = 0; i < columns.length; i++) {
        copies[i] = columns[i].copyToHost();
        scope.onClose(copies[i]::close);
      }
      Double[] results = new Double[rows];
      Object[] operands = new Object[columns.length];
      InternalRow view = new GenericInternalRow(operands);
      for (int row = 0; row < rows; row++) {
        int at = row;
        Arrays.setAll(operands, i -> copies[i].isNull(at) ? null : copies[i].getDouble(at));
        results[row] = (Double) call.eval(view);
      }
      return ColumnVector.fromBoxedDoubles(results);
    }
  }
}
