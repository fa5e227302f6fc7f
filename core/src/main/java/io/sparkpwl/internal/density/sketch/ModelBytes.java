package io.sparkpwl.internal.density.sketch;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.RowWeights;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.samples.Samples;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.DoubleBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.stream.DoubleStream;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.zip.CRC32;

/**
 * The binary form of a {@link Model}, little-endian on every machine. Reading trusts none of it,
 * and allocates in proportion to its length.
 *
 * <pre>
 * offset  size   field
 *  0      4      "PWLK"
 *  4      2      format version: 1
 *  6      1      kernel, by its place in KERNELS
 *  7      1      1 if every sample has weight 1, and else 0
 *  8      4      D, the number of columns
 * 12      4      S, the length of the geometry's shape
 * 16      4      N, the number of samples
 * 20      8      rows
 * 28      8 × 3  tolerance, the heaviest row's weight, and the other rows'
 * 52      D      each column's kind
 *  …      8 D    bandwidths
 *  …      8 S    shape
 *  …      8 N K  samples, in the kernel's K coordinates: 3 on the globe, and else D
 *  …      8 N    weights, unless all are 1
 *  …      4      CRC-32 of all bytes before it
 * </pre>
 */
public final class ModelBytes {
  private static final int MAGIC = 'P' | 'W' << 8 | 'L' << 16 | 'K' << 24;
  private static final int VERSION = 1;
  private static final int HEADER_BYTES = 52;
  private static final List<DensityKernel> KERNELS =
      Stream.of(
              "gaussian",
              "tophat",
              "epanechnikov",
              "exponential",
              "linear",
              "cosine",
              "quartic",
              "cauchy")
          .map(DensityKernel::named)
          .toList();

  private ModelBytes() {}

  public static byte[] of(Model model) {
    DensityFit fit = model.density().fit();
    Samples samples = model.density().samples();
    boolean ones = Arrays.stream(samples.weights()).allMatch(weight -> weight == 1);
    double[] shape = fit.geometry().shape();
    List<double[]> arrays =
        List.of(
            fit.geometry().bandwidths(),
            shape,
            samples.coordinates(),
            ones ? new double[0] : samples.weights());
    int d = fit.geometry().dimensions();
    byte[] bytes =
        new byte
            [Math.toIntExact(length(d, arrays.stream().mapToLong(array -> array.length).sum()))];
    ByteBuffer out = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    out.putInt(MAGIC)
        .putShort((short) VERSION)
        .put((byte) KERNELS.indexOf(fit.spec().kernel()))
        .put((byte) (ones ? 1 : 0))
        .putInt(d)
        .putInt(shape.length)
        .putInt(samples.size())
        .putLong(fit.weights().rows())
        .putDouble(fit.tolerance())
        .putDouble(fit.weights().heaviest())
        .putDouble(fit.weights().others());
    model.columnKinds().forEach(kind -> out.put(kind.byteValue()));
    arrays.forEach(out.asDoubleBuffer()::put);
    out.putInt(bytes.length - Integer.BYTES, checksum(bytes));
    return bytes;
  }

  /**
   * Throws {@link TooLarge} for over {@code mostBytes} of samples, at 8 bytes for each coordinate
   * and weight.
   */
  public static Model read(byte[] bytes, long mostBytes) {
    ByteBuffer in = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    requireIntact(bytes, in);
    int kernel = in.get();
    int ones = in.get();
    int d = in.getInt();
    int shapeLength = in.getInt();
    int count = in.getInt();
    require(
        kernel >= 0 && kernel < KERNELS.size() && (ones == 0 || ones == 1),
        "its header is invalid");
    require(
        d > 0 && count > 0 && shapeLength >= 0 && length(d, (long) d + shapeLength) < bytes.length,
        "its sizes do not match its length");
    long rows = in.getLong();
    double tolerance = in.getDouble();
    RowWeights weights = new RowWeights(rows, in.getDouble(), in.getDouble());
    List<Integer> kinds = IntStream.generate(in::get).limit(d).boxed().toList();
    DoubleBuffer numbers = in.asDoubleBuffer();
    Geometry geometry = geometry(next(numbers, d), next(numbers, shapeLength));
    require(
        tolerance >= SumSpec.MIN_TOLERANCE
            && tolerance <= SumSpec.MAX_TOLERANCE
            && rows > 0
            && weights.heaviest() > 0
            && weights.others() >= 0
            && weights.total() < 1e300
            && kinds.stream().allMatch(kind -> kind >= 0 && kind < Model.KINDS)
            && geometry.suits(KERNELS.get(kernel), tolerance),
        "its header is invalid");
    DensityFit fit = new DensityFit(KERNELS.get(kernel), geometry, tolerance, weights, false);

    long width = fit.spec().dimensions();
    require(
        count <= bytes.length / Double.BYTES / width
            && bytes.length == length(d, (long) d + shapeLength + count * (width + 1 - ones)),
        "its sizes do not match its length");
    if (count * (width + 1) * Double.BYTES > mostBytes) {
      throw new TooLarge();
    }
    double[] coordinates = next(numbers, (int) (count * width));
    Samples samples =
        new Samples(
            coordinates,
            ones == 0
                ? next(numbers, count)
                : DoubleStream.generate(() -> 1).limit(count).toArray());
    samples.forEach(
        (int) width,
        (point, weight) -> require(weight > 0 && geometry.holds(point), "a sample is invalid"));
    require(weights.addUpTo(Arrays.stream(samples.weights()).sum()), "its weights do not add up");
    return new Model(Density.of(fit, samples), kinds);
  }

  private static void requireIntact(byte[] bytes, ByteBuffer in) {
    if (bytes.length < Integer.BYTES || in.getInt() != MAGIC) {
      throw new IllegalArgumentException(
          "These bytes are not a spark-pwl density model, or are damaged: they do not start with PWLK."
              + " Make a model with pwl_kde_agg or KernelDensityModel.toBytes().");
    }
    require(bytes.length >= HEADER_BYTES + Integer.BYTES, "it is truncated");
    int version = Short.toUnsignedInt(in.getShort());
    if (version > VERSION) {
      throw new IllegalArgumentException(
          ("The model has format version %d, and this release reads up to version %d. Upgrade to a newer"
                  + " spark-pwl; if no newer one wrote it, the model is damaged.")
              .formatted(version, VERSION));
    }
    require(
        version > 0 && storedChecksum(bytes) == checksum(bytes),
        "it is truncated or altered, and its checksum does not match");
  }

  private static Geometry geometry(double[] bandwidths, double[] shape) {
    try {
      return Geometry.checked(bandwidths, shape);
    } catch (IllegalArgumentException e) {
      throw damaged("its geometry is invalid");
    }
  }

  private static double[] next(DoubleBuffer numbers, int count) {
    double[] some = new double[count];
    numbers.get(some);
    return some;
  }

  private static long length(int columns, long numbers) {
    return HEADER_BYTES + (long) columns + numbers * Double.BYTES + Integer.BYTES;
  }

  /** The last four bytes, which make a good hash of a model with no need to read the rest. */
  public static int storedChecksum(byte[] bytes) {
    return bytes.length < Integer.BYTES
        ? 0
        : ByteBuffer.wrap(bytes)
            .order(ByteOrder.LITTLE_ENDIAN)
            .getInt(bytes.length - Integer.BYTES);
  }

  private static int checksum(byte[] bytes) {
    CRC32 crc = new CRC32();
    crc.update(bytes, 0, bytes.length - Integer.BYTES);
    return (int) crc.getValue();
  }

  private static void require(boolean sound, String fault) {
    if (!sound) {
      throw damaged(fault);
    }
  }

  private static IllegalArgumentException damaged(String fault) {
    return new IllegalArgumentException(
        "The model is damaged: " + fault + ". Restore it from a copy, or fit it again.");
  }
}
