package io.sparkpwl.internal.density;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.samples.Samples;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;

/**
 * A density as bytes, for its travels within one application. No saved model holds this form, so it
 * has no version.
 */
public final class DensityBytes {
  private static final DensityKernel[] KERNELS = DensityKernel.values();
  private static final int HEADER = 2 + 4 * Integer.BYTES + Long.BYTES + 3 * Double.BYTES;

  private DensityBytes() {}

  public static byte[] of(Density density) {
    DensityFit fit = density.fit();
    Samples samples = density.samples();
    double[] bandwidths = fit.geometry().bandwidths();
    double[] shape = fit.geometry().shape();
    long numbers =
        (long) bandwidths.length + shape.length + samples.coordinates().length + samples.size();
    ByteBuffer out =
        ByteBuffer.allocate(Math.toIntExact(HEADER + numbers * Double.BYTES))
            .order(ByteOrder.LITTLE_ENDIAN)
            .put((byte) Arrays.asList(KERNELS).indexOf(fit.spec().kernel()))
            .put((byte) (fit.isBinned() ? 1 : 0))
            .putInt(bandwidths.length)
            .putInt(shape.length)
            .putInt(samples.size())
            .putInt(samples.coordinates().length)
            .putDouble(fit.tolerance())
            .putLong(fit.weights().rows())
            .putDouble(fit.weights().heaviest())
            .putDouble(fit.weights().others());
    out.asDoubleBuffer()
        .put(bandwidths)
        .put(shape)
        .put(samples.coordinates())
        .put(samples.weights());
    return out.array();
  }

  /** Reads what {@link #of} gave, from {@code bytes[at]} on. */
  public static Density read(byte[] bytes, int at) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN).position(at);
    DensityKernel kernel = KERNELS[in.get()];
    boolean binned = in.get() == 1;
    double[] bandwidths = new double[in.getInt()];
    double[] shape = new double[in.getInt()];
    double[] sampleWeights = new double[in.getInt()];
    double[] coordinates = new double[in.getInt()];
    double tolerance = in.getDouble();
    RowWeights weights = new RowWeights(in.getLong(), in.getDouble(), in.getDouble());
    in.asDoubleBuffer().get(bandwidths).get(shape).get(coordinates).get(sampleWeights);
    return new Density(
        new DensityFit(kernel, Geometry.of(bandwidths, shape), tolerance, weights, binned),
        new Samples(coordinates, sampleWeights));
  }
}
