package io.sparkpwl.internal.kdesql;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.density.sketch.ModelBytes;
import io.sparkpwl.internal.density.sketch.TooLarge;
import io.sparkpwl.internal.model.KdeSettings;
import java.time.Duration;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;

/** One task's way from a model's bytes to the model, which each executor decodes once. */
public final class DecodedModels {
  /** With its tree and its tables, a model takes about this many times its bytes. */
  private static final int GROWTH = 6;

  private static final Cache<Bytes, Model> RECENT =
      Caffeine.newBuilder()
          .maximumWeight(Runtime.getRuntime().maxMemory() / 4 / GROWTH)
          .weigher((Bytes key, Model model) -> key.bytes.length + 128)
          .softValues()
          .expireAfterAccess(Duration.ofMinutes(1))
          .executor(Runnable::run)
          .build();

  /** All the bytes are compared, so that a damaged copy never passes for the model it was. */
  private static final class Bytes {
    final byte[] bytes;
    private final int checksum;

    Bytes(byte[] bytes) {
      this.bytes = bytes;
      checksum = ModelBytes.storedChecksum(bytes);
    }

    @Override
    public boolean equals(@Nullable Object other) {
      return other instanceof Bytes that
          && checksum == that.checksum
          && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
      return checksum;
    }
  }

  private final long limit;
  private Bytes lastBytes = new Bytes(new byte[0]);
  private @Nullable Model last;

  DecodedModels(long limit) {
    this.limit = limit;
  }

  /** For benchmarks. */
  public static void forgetAll() {
    RECENT.invalidateAll();
  }

  /** A constant or a subquery gives the same array for each row, which costs nothing to compare. */
  Model get(byte[] bytes) {
    Model model = last;
    if (model != null && bytes == lastBytes.bytes) {
      return model;
    }
    Bytes key = new Bytes(bytes);
    if (model == null || !key.equals(lastBytes)) {
      model = RECENT.get(key, any -> ModelBytes.read(bytes, limit));
      Density density = model.density();
      // Another session, with a higher limit, may have decoded it.
      if (KdeSettings.bytesOf(density.samples().size(), density.fit().spec().dimensions())
          > limit) {
        throw new TooLarge();
      }
    }
    lastBytes = key;
    last = model;
    return model;
  }
}
