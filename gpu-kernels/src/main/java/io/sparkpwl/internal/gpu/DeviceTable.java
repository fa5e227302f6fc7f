package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.DeviceFunction;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.Program;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import io.sparkpwl.internal.gpu.cuda.Textures;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/** A lookup on a device, with the kernel of tables.cu that reads it. Tasks share it. */
final class DeviceTable implements DeviceCache.Resident {
  private final DeviceFunction kernel;
  private final List<Number> arguments = new ArrayList<>();
  private final boolean hardwareFiltered;
  private long bytes;

  @SuppressWarnings("EnumOrdinal") // tables.cu lists the symmetries in the same order.
  DeviceTable(Scope scope, Context context, Program tables, Lookup lookup) {
    Table table = lookup.table();
    arguments.addAll(List.of(table.lo(), table.hi(), lookup.symmetry().ordinal()));
    if (table instanceof Grid.Holder uniform) {
      arguments.add(uniform.grid().segmentsPerUnit());
    } else {
      arguments.addAll(List.of(upload(scope, context, table.knots()), table.segments()));
    }

    Optional<TextureLayout> layout = TextureLayout.of(lookup);
    hardwareFiltered = layout.isPresent();
    if (hardwareFiltered) {
      float[] texels = layout.get().texels();
      bytes += (long) texels.length * Float.BYTES;
      arguments.add(Textures.filtered(scope, context, texels, layout.get().width()));
      arguments.addAll(List.of(layout.get().cellsPerSegment, layout.get().unit));
    } else {
      arguments.add(upload(scope, context, Grid.pad(table.values())));
    }
    kernel =
        tables.kernel(
            (table.isUniform() ? "uniform" : "indexed")
                + (hardwareFiltered ? "_hardware" : "_manual"));
  }

  private long upload(Scope scope, Context context, double[] numbers) {
    bytes += (long) numbers.length * Double.BYTES;
    return DeviceMemory.upload(scope, context, numbers);
  }

  /** Queues the lookup of the doubles at one device address into those at another, or the same. */
  void launch(Stream stream, long x, long out, int rows) {
    List<Number> all = new ArrayList<>(List.of(x, out, rows));
    all.addAll(arguments);
    kernel.launch(stream, rows, all);
  }

  boolean hardwareFiltered() {
    return hardwareFiltered;
  }

  @Override
  public long bytes() {
    return bytes;
  }
}
