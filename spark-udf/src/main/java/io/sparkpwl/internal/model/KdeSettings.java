package io.sparkpwl.internal.model;

import org.apache.spark.network.util.JavaUtils;
import org.apache.spark.sql.SparkSession;

/** The {@code spark.pwl.kde.*} settings, read when a model is fitted or loaded. */
public final class KdeSettings {
  public static final String BROADCAST_SIZE = "spark.pwl.kde.broadcastSize";

  /** A broadcast model is one byte array. */
  private static final long LARGEST_BROADCAST = 1 << 30;

  private KdeSettings() {}

  /** The size by which samples count against the broadcast size. */
  public static long bytesOf(long samples, int dimensions) {
    return samples * (dimensions + 1) * Double.BYTES;
  }

  public static long broadcastSize(SparkSession spark) {
    String text = spark.conf().get(BROADCAST_SIZE, "64m");
    long bytes;
    try {
      bytes = JavaUtils.byteStringAsBytes(text);
    } catch (IllegalArgumentException e) {
      bytes = -1;
    }
    if (bytes < 0 || bytes > LARGEST_BROADCAST) {
      throw new IllegalArgumentException(
          "%s must be a size from 0 to 1g, such as 64m, but is '%s'."
              .formatted(BROADCAST_SIZE, text));
    }
    return bytes;
  }
}
