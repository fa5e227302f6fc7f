package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.PinnedMemory;
import io.sparkpwl.internal.gpu.cuda.Program;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import java.util.ArrayList;
import java.util.List;

/**
 * Columns of doubles that another library keeps on the device, given by their addresses.
 *
 * @param rows at least 1
 * @param out receives the results
 * @param valid receives their mask, a bit for each row in words of 32; 0 if none can be null
 */
public record DeviceColumns(int rows, Input x, Input location, Input scale, long out, long valid) {
  /** A column, whose mask is 0 if it has no nulls; or, where the data is 0, a constant. */
  public record Input(long data, long mask, double constant) {
    public static Input column(long data, long mask) {
      return new Input(data, mask, 0);
    }

    public static Input of(double constant) {
      return new Input(0, 0, constant);
    }
  }

  /**
   * Computes every row on the device, after the work that is already on a default stream.
   *
   * @throws IllegalArgumentException for a row outside the table, under {@link Completion#ERROR}
   */
  @SuppressWarnings({"EnumOrdinal", "ReturnValueIgnored"})
  public void evaluate(Gpu gpu, long defaultStream, Lookup lookup, Completion completion) {
    Stream stream = Stream.ofDefault(gpu.context(), defaultStream);
    try (Scope scope = new Scope()) {
      DeviceTable table = gpu.table(scope, lookup);
      Program program = gpu.program("columns");
      boolean strict = completion == Completion.ERROR;
      long offender = strict ? DeviceMemory.allocate(scope, gpu.context(), Double.BYTES) : 0;
      // The table may be evicted once the scope closes, so the work must end before that.
      scope.onClose(stream::await);

      List<Number> shared = new ArrayList<>(List.of(completion.ordinal(), rows, x.data()));
      shared.addAll(List.of(location.data(), location.constant(), scale.data(), scale.constant()));
      shared.addAll(List.of(out, valid, offender));
      List<Number> first = new ArrayList<>(shared);
      first.addAll(List.of(x.mask(), location.mask(), scale.mask()));
      first.addAll(List.of(lookup.table().lo(), lookup.table().hi()));

      program.kernel("columns_begin").launch(stream, rows, first);
      table.launch(stream, out, out, rows);
      program.kernel("columns_finish").launch(stream, rows, shared);
      if (strict) {
        // Throws the CPU's own error, unless the device left NaN.
        lookup.table().applyAsDouble(read(scope, gpu, stream, offender));
      }
    }
  }

  private static double read(Scope scope, Gpu gpu, Stream stream, long address) {
    PinnedMemory host = new PinnedMemory(scope, gpu.context(), Double.BYTES);
    stream.copyToHost(host, address, Double.BYTES);
    stream.await();
    return host.bytes().getDouble();
  }
}
