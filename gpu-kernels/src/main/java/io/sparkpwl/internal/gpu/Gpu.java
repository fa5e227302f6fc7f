package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.gpu.columns.Batch;
import io.sparkpwl.internal.gpu.columns.ColumnCall;
import io.sparkpwl.internal.gpu.columns.DeviceColumns;
import io.sparkpwl.internal.gpu.columns.Finisher;
import io.sparkpwl.internal.gpu.columns.Pool;
import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.GpuException;
import io.sparkpwl.internal.gpu.cuda.Program;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.util.HashMap;
import java.util.Map;

/** A device, with all that its tasks share: its context, its programs and their data. */
public final class Gpu {
  public static final String BACKEND_NAME = "gpu";

  private static final long IDLE_TABLE_BYTES = 128 << 20;

  /** A CPU sums a small group in less time than it takes to upload it. */
  private static final int FEWEST_SAMPLES = 1024;

  private final Scope scope;
  private final Context context;
  private final Map<String, Program> programs = new HashMap<>();
  private final DeviceCache<Lookup, DeviceTable> tables;
  private final DeviceCache<DeviceSamples.Key, DeviceSamples> samples;

  /** A device that has not been tested; {@link Gpus} gives those that have. */
  Gpu(Scope scope, int ordinal) {
    context = new Context(scope, ordinal);
    this.scope = scope.child();
    tables = new DeviceCache<>(scope, IDLE_TABLE_BYTES);
    samples = new DeviceCache<>(scope, 0);
  }

  /**
   * A backend for one task.
   *
   * @throws GpuException if the device is out of memory, or an earlier fault has left it unusable
   */
  public Backend openBackend() {
    return GpuBackend.open(this, FEWEST_SAMPLES);
  }

  /**
   * Computes a call on another library's columns, after the work that is on its stream. The
   * finisher's failure, or the pool's, passes through as it is.
   */
  public void evaluate(Pool pool, ColumnCall call, Batch batch, Finisher finisher) {
    try (Scope user = new Scope()) {
      Stream stream = Stream.ofDefault(context, pool.stream());
      new DeviceColumns(program("columns"), stream, pool, call, batch)
          .evaluate(table(user, call.lookup())::launch, finisher);
    }
  }

  Context context() {
    return context;
  }

  synchronized Program program(String file) {
    return programs.computeIfAbsent(file, absent -> new Program(scope, context, file));
  }

  DeviceTable table(Scope user, Lookup lookup) {
    Program program = program("tables");
    return tables.borrow(user, lookup, owner -> new DeviceTable(owner, context, program, lookup));
  }

  DeviceSamples samples(Scope user, DeviceSamples.Key key) {
    Program program = program("pairs");
    return samples.borrow(user, key, owner -> new DeviceSamples(owner, context, program, key));
  }

  @Override
  public String toString() {
    return context.toString();
  }
}
