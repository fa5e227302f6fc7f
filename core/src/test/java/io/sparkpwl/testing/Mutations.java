package io.sparkpwl.testing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatCode;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.zip.CRC32;

/**
 * Seeded damage to bytes that end in their own CRC-32, which is repaired so that a parser reads on.
 */
public final class Mutations {
  private static final double[] ODD_NUMBERS = {
    0,
    -0.0,
    -1,
    1,
    2,
    3,
    0.5,
    1e-300,
    4.9e-324,
    1e300,
    -1e308,
    Double.MAX_VALUE,
    Double.NaN,
    Double.POSITIVE_INFINITY,
    Double.NEGATIVE_INFINITY
  };
  private static final int[] ODD_COUNTS = {
    0, -1, 1, 2, 3, 1 << 16, 1 << 28, 1 << 29, Integer.MAX_VALUE, Integer.MIN_VALUE
  };

  private Mutations() {}

  /**
   * Fails unless each mutant is refused with an {@link IllegalArgumentException}, or passes {@code
   * use}. Parsing may allocate only in proportion to the length. {@code -Dpwl.mutants=N} sets their
   * number.
   */
  public static <T> void fuzz(List<byte[]> originals, Function<byte[], T> parse, Consumer<T> use) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    originals.stream().map(parse).forEach(use);
    int mutants = Integer.getInteger("pwl.mutants", 30_000);
    int accepted = 0;
    for (int seed = 0; seed < mutants; seed++) {
      byte[] bytes = mutate(originals.get(seed % originals.size()), new SplittableRandom(seed));
      long before = threads.getCurrentThreadAllocatedBytes();
      T parsed = null;
      try {
        parsed = parse.apply(bytes);
      } catch (IllegalArgumentException refusal) {
        assertThat(refusal).hasNoCause().message().endsWith(".");
      }
      assertThat(threads.getCurrentThreadAllocatedBytes() - before)
          .isLessThan(4_000_000L + 100L * bytes.length);
      if (parsed != null) {
        accepted++;
        T model = parsed;
        assertThatCode(() -> use.accept(model))
            .as("the mutant %s", HexFormat.of().formatHex(bytes))
            .doesNotThrowAnyException();
      }
    }
    assertThat(accepted).isBetween(mutants / 100, mutants * 9 / 10);
  }

  private static byte[] mutate(byte[] original, SplittableRandom random) {
    int length = random.nextInt(8) == 0 ? random.nextInt(original.length + 24) : original.length;
    byte[] bytes = Arrays.copyOf(original, length);
    ByteBuffer view = ByteBuffer.wrap(bytes).order(ByteOrder.LITTLE_ENDIAN);
    for (int edits = random.nextInt(1, 4); length >= 32 && edits > 0; edits--) {
      // A header is aligned from the start, and the numbers after it from the checksum.
      int number =
          random.nextBoolean()
              ? 4 + 8 * random.nextInt((length - 12) / 8)
              : length - 12 - 8 * random.nextInt((length - 12) / 8);
      switch (random.nextInt(4)) {
        case 0 -> bytes[random.nextInt(length)] ^= (byte) (1 << random.nextInt(8));
        case 1 -> bytes[random.nextInt(4, 8)] = (byte) random.nextInt(-1, 10);
        case 2 ->
            view.putInt(4 * random.nextInt(2, 6), ODD_COUNTS[random.nextInt(ODD_COUNTS.length)]);
        default -> view.putDouble(number, ODD_NUMBERS[random.nextInt(ODD_NUMBERS.length)]);
      }
    }
    if (length >= 4) {
      CRC32 crc = new CRC32();
      crc.update(bytes, 0, length - 4);
      view.putInt(length - 4, (int) crc.getValue());
    }
    return bytes;
  }
}
