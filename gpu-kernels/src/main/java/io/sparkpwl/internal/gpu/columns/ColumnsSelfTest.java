package io.sparkpwl.internal.gpu.columns;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Operand;
import io.sparkpwl.internal.gpu.columns.ColumnCall.Shortcuts;
import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import java.util.List;
import java.util.SplittableRandom;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Compares a device's columns with the CPU's, through every kernel of columns.cu. */
public final class ColumnsSelfTest {
  /** More than a block of threads, and no whole number of mask words. */
  private static final int ROWS = 300;

  private static final Lookup LOOKUP = Lookup.of(Table.uniform(0.5, 2, new double[] {1, 4, 2}));
  private static final FlatEnds ENDS = new FlatEnds(-2, 5, 3, 6);

  /** What runs a call on the device. */
  public interface Device {
    void evaluate(Pool pool, ColumnCall call, Batch batch, Finisher finisher);
  }

  private final Context context;
  private final Device device;
  private final Pool pool;
  private final List<Slice> operands;
  private final Batch batch;

  private ColumnsSelfTest(Scope scope, Context context, Device device) {
    this.context = context;
    this.device = device;
    pool = new DriverPool(scope, context, ROWS * Double.BYTES);
    SplittableRandom random = new SplittableRandom(1);
    operands = List.of(draw(random, -3, 4), draw(random, -1, 1), draw(random, 0.5, 2));
    List<Column> columns = Stream.generate(() -> column(scope)).limit(4).toList();
    batch = new Batch(ROWS, columns.subList(0, 3), null, columns.get(3));
    for (int i = 0; i < operands.size(); i++) {
      columns.get(i).write(0, operands.get(i));
    }
  }

  /** Throws a {@link GpuException} that gives the first wrong result, if there is one. */
  public static void run(Context context, Device device) {
    try (Scope scope = new Scope()) {
      ColumnsSelfTest test = new ColumnsSelfTest(scope, context, device);
      for (Scaling scaling : Scaling.values()) {
        for (Support support : Support.values()) {
          test.check(scaling, support, new Shortcuts(true, true, Outside.ERROR, ENDS));
        }
      }
      for (Outside outside : List.of(Outside.NULL, Outside.CLAMP)) {
        test.check(Scaling.PLAIN, Support.POSITIVE, new Shortcuts(true, true, outside, ENDS));
      }
    }
  }

  private Column column(Scope scope) {
    return new Column(
        Double.BYTES,
        pool.allocate(scope, ROWS * Double.BYTES),
        pool.allocate(scope, Column.maskBytes(ROWS)));
  }

  private static Slice draw(SplittableRandom random, double lo, double hi) {
    Slice slice = new Slice(Double.BYTES, ROWS, Slice.allSet(ROWS));
    slice.values().asDoubleBuffer().put(random.doubles(ROWS, lo, hi).toArray());
    random.ints(ROWS / 10, 0, ROWS).forEach(slice.valid()::clear);
    return slice;
  }

  private void check(Scaling scaling, Support support, Shortcuts shortcuts) {
    ColumnCall call =
        new ColumnCall(LOOKUP, scaling, support, Operand.ofInput(1), Operand.ofInput(2), shortcuts);
    device.evaluate(pool, call, batch, ColumnsSelfTest::finish);
    Slice results = batch.results().read(0, ROWS);
    for (int row = 0; row < ROWS; row++) {
      Double found = results.valid().get(row) ? at(results, row) : null;
      Double expected = expected(call, row);
      if ((found == null || expected == null)
          ? (found == null) != (expected == null)
          : !(Math.abs(found - expected) <= 1e-12)) {
        throw new GpuException(
            "%s failed its self-test: a column gave %s, where the CPU gives %s"
                .formatted(context, found, expected));
      }
    }
  }

  private @Nullable Double expected(ColumnCall call, int row) {
    if (!operands.stream().allMatch(operand -> operand.valid().get(row))) {
      return null;
    }
    double location = at(operands.get(1), row);
    double scale = at(operands.get(2), row);
    double z = call.scaling().argument(at(operands.get(0), row), location, scale);
    Outside outside = call.shortcuts().outside();
    double standard =
        outside == Outside.CLAMP
            ? LOOKUP.at(Math.max(LOOKUP.table().lo(), Math.min(LOOKUP.table().hi(), z)))
            : LOOKUP.at(call.indexedBy().toIndex(z));
    if (Double.isNaN(standard) && (z < ENDS.below() || z > ENDS.above())) {
      standard = z < ENDS.below() ? ENDS.low() : ENDS.high();
    }
    if (!Double.isNaN(standard)) {
      return call.scaling().result(standard, location, scale);
    }
    return outside == Outside.NULL ? null : formula(operands, row);
  }

  private static void finish(List<Slice> inputs, Slice results) {
    for (int row = 0; row < results.rows(); row++) {
      Double value = formula(inputs, row);
      results.valid().set(row, value != null);
      results.values().putDouble(row * Double.BYTES, value == null ? 0 : value);
    }
  }

  /** It shows whether each of a row's operands arrived. */
  private static @Nullable Double formula(List<Slice> inputs, int row) {
    boolean arrived = inputs.stream().allMatch(input -> input.valid().get(row));
    double sum = inputs.stream().mapToDouble(input -> at(input, row)).sum();
    return arrived && sum > 0 ? sum : null;
  }

  private static double at(Slice slice, int row) {
    return slice.values().getDouble(row * Double.BYTES);
  }
}
