package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Operand;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Shortcuts;
import io.sparkpwl.internal.gpu.columns.Pool.Buffer;
import io.sparkpwl.internal.gpu.cuda.Program;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.List;

/** One batch's way through the kernels of columns.cu. */
@SuppressWarnings("EnumOrdinal") // columns.cu lists the constants in the same order.
public final class DeviceColumns {
  /** Queues the lookup of the doubles at one address into those at another, or the same. */
  public interface TableLaunch {
    void launch(Stream stream, long x, long out, int rows);
  }

  private final Program kernels;
  private final Stream stream;
  private final Pool pool;
  private final ColumnCall call;
  private final Batch batch;
  private final Column x;
  private final long out;
  private final long valid;

  public DeviceColumns(Program kernels, Stream stream, Pool pool, ColumnCall call, Batch batch) {
    this.kernels = kernels;
    this.stream = stream;
    this.pool = pool;
    this.call = call;
    this.batch = batch;
    x = batch.inputs().get(0);
    out = batch.results().data().address();
    valid = batch.results().maskAddress();
  }

  /** Computes every row. Even on failure, no work is left running. */
  public void evaluate(TableLaunch table, Finisher finisher) {
    try (Scope scope = new Scope()) {
      Buffer count = pool.allocate(scope, Integer.BYTES);
      long list =
          call.shortcuts().outside() == Outside.NULL
              ? 0
              : pool.allocate(scope, (long) batch.rows() * Integer.BYTES).address();
      scope.onClose(stream::await);

      start(count);
      table.launch(stream, arguments(), out, batch.rows());
      results(count, list);

      ByteBuffer counted = ByteBuffer.allocate(Integer.BYTES).order(ByteOrder.LITTLE_ENDIAN);
      count.read(0, counted);
      if (counted.getInt(0) > 0) {
        finish(scope, list, counted.getInt(0), finisher);
      }
    }
  }

  private void start(Buffer count) {
    int words = valid == 0 ? 1 : Column.maskBytes(batch.rows()) / Integer.BYTES;
    List<Number> all = new ArrayList<>(List.of(words, count.address(), valid));
    all.add(call.shortcuts().keepsNull() ? x.maskAddress() : 0);
    all.add(maskOf(call.location()));
    all.add(maskOf(call.scale()));
    all.add(batch.wanted() == null ? 0 : batch.wanted().maskAddress());
    kernels.kernel("columns_start").launch(stream, words, all);
  }

  /** The address of what to look up. Where that is x itself, a pass is saved. */
  private long arguments() {
    boolean clamps = call.shortcuts().outside() == Outside.CLAMP;
    boolean moves = call.scaling() != Scaling.PLAIN && call.scaling() != Scaling.QUANTILE;
    if (!clamps && !moves && call.indexedBy() == Support.POSITIVE) {
      return x.data().address();
    }
    Table table = call.lookup().table();
    List<Number> all = operands();
    all.add(call.indexedBy().ordinal());
    all.add(clamps ? table.lo() : Double.NEGATIVE_INFINITY);
    all.add(clamps ? table.hi() : Double.POSITIVE_INFINITY);
    kernels.kernel("columns_arguments").launch(stream, batch.rows(), all);
    return out;
  }

  private void results(Buffer count, long list) {
    Shortcuts shortcuts = call.shortcuts();
    FlatEnds ends = shortcuts.ends();
    List<Number> all = operands();
    all.addAll(List.of(valid, shortcuts.keepsNull() ? 0 : x.maskAddress()));
    all.add(shortcuts.keepsNaN() ? 1 : 0);
    all.addAll(List.of(ends.below(), ends.low(), ends.above(), ends.high()));
    all.addAll(List.of(count.address(), list));
    kernels.kernel("columns_results").launch(stream, batch.rows(), all);
  }

  /** The parameters with which both the arguments' kernel and the results' begin. */
  private List<Number> operands() {
    List<Number> all = new ArrayList<>(List.of(batch.rows(), call.scaling().ordinal()));
    all.add(x.data().address());
    for (Operand operand : List.of(call.location(), call.scale())) {
      all.add(operand.input() < 0 ? 0 : batch.inputs().get(operand.input()).data().address());
      all.add(operand.constant());
    }
    all.add(out);
    return all;
  }

  private long maskOf(Operand operand) {
    return operand.input() < 0 ? 0 : batch.inputs().get(operand.input()).maskAddress();
  }

  /** Packs the listed rows into a small batch, a slice at a time, for the host to compute. */
  private void finish(Scope scope, long list, int unanswered, Finisher finisher) {
    int room = Math.min(unanswered, Slice.MOST_ROWS);
    List<Column> inputs = batch.inputs().stream().map(in -> like(scope, in, room)).toList();
    Batch packed = new Batch(room, inputs, null, like(scope, batch.results(), room));
    scope.onClose(stream::await);

    for (int first = 0, count; first < unanswered; first += count) {
      count = Math.min(room, unanswered - first);
      long rows = list + (long) first * Integer.BYTES;
      for (int i = 0; i < inputs.size(); i++) {
        Column input = batch.inputs().get(i);
        move("columns_gather", count, List.of(count, rows, input.width()), input, inputs.get(i));
      }
      packed.evaluateOnHost(finisher, 0, count);
      move("columns_scatter", count, List.of(count, rows), packed.results(), batch.results());
    }
  }

  private Column like(Scope scope, Column column, int rows) {
    return new Column(
        column.width(),
        pool.allocate(scope, (long) rows * column.width()),
        column.mask() == null ? null : pool.allocate(scope, Column.maskBytes(rows)));
  }

  private void move(String kernel, int count, List<Number> leading, Column from, Column to) {
    List<Number> all = new ArrayList<>(leading);
    all.addAll(List.of(from.data().address(), from.maskAddress()));
    all.addAll(List.of(to.data().address(), to.maskAddress()));
    kernels.kernel(kernel).launch(stream, count, all);
  }
}
