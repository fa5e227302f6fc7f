package io.sparkpwl.internal.gpu;

import io.sparkpwl.internal.backend.Floats;
import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.gpu.cuda.Context;
import io.sparkpwl.internal.gpu.cuda.DeviceFunction;
import io.sparkpwl.internal.gpu.cuda.DeviceMemory;
import io.sparkpwl.internal.gpu.cuda.Program;
import io.sparkpwl.internal.gpu.cuda.Scope;
import io.sparkpwl.internal.gpu.cuda.Stream;
import io.sparkpwl.internal.gpu.cuda.Textures;
import java.util.ArrayList;
import java.util.List;

/** Samples on a device in one precision, with the kernel of pairs.cu that reads them. */
final class DeviceSamples implements DeviceCache.Resident {
  /** As in pairs.cu. A step of the weight then moves the profile by 7e-7 of itself. */
  private static final int OCTAVE_CELLS = 4096;

  /** Tiles are equal only to themselves, so the tasks that share a model share its upload. */
  record Key(Tiles tiles, boolean inFloats) {}

  private final DeviceFunction kernel;
  private final List<Number> arguments = new ArrayList<>();
  private final long bytes;

  DeviceSamples(Scope scope, Context context, Program pairs, Key key) {
    Tiles tiles = key.tiles();
    arguments.addAll(List.of(tiles.weights().length, tiles.dimensions()));
    arguments.add(DeviceMemory.upload(scope, context, tiles.units()));
    if (key.inFloats()) {
      kernel = pairs.kernel("pairs_hardware");
      arguments.add(DeviceMemory.upload(scope, context, tiles.centred().offsets()));
      arguments.add(DeviceMemory.upload(scope, context, Floats.of(tiles.weights())));
      arguments.add(DeviceMemory.upload(scope, context, tiles.centred().centres()));
      arguments.add(Textures.filtered(scope, context, octave(), OCTAVE_CELLS + 1));
    } else {
      kernel = pairs.kernel("pairs_doubles");
      arguments.add(DeviceMemory.upload(scope, context, tiles.coordinates()));
      arguments.add(DeviceMemory.upload(scope, context, tiles.weights()));
    }
    long numbers = (long) tiles.coordinates().length + tiles.weights().length;
    bytes = key.inFloats() ? (numbers + OCTAVE_CELLS) * Float.BYTES : numbers * Double.BYTES;
  }

  /** 2^−t for t from −1/2 to 1/2. */
  private static float[] octave() {
    float[] texels = new float[OCTAVE_CELLS + 1];
    for (int i = 0; i < texels.length; i++) {
      texels[i] = (float) Math.pow(2, 0.5 - (double) i / OCTAVE_CELLS);
    }
    return texels;
  }

  /** Queues one block of threads for each item. The samples' own arguments follow those given. */
  void launch(Stream stream, int items, int threads, List<Number> leading) {
    List<Number> all = new ArrayList<>(leading);
    all.addAll(arguments);
    kernel.launch(stream, items, threads, all);
  }

  @Override
  public long bytes() {
    return bytes;
  }
}
