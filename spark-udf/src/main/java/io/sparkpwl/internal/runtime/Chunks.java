package io.sparkpwl.internal.runtime;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayDeque;
import java.util.Iterator;
import java.util.NoSuchElementException;
import java.util.Queue;
import java.util.function.BooleanSupplier;
import org.apache.spark.ContextCleaner;
import org.apache.spark.Dependency;
import org.apache.spark.HashPartitioner;
import org.apache.spark.ShuffleDependency;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.ShuffledRDD;
import org.jspecify.annotations.Nullable;
import scala.Option;
import scala.Tuple2;
import scala.reflect.ClassTag;
import scala.reflect.ClassTag$;

/**
 * Packs a task's small records into chunks for a shuffle, in bounded memory. A record that is
 * shuffled alone costs ten times as much. A <em>route</em> is a partition of the shuffle's result.
 */
public final class Chunks {
  private static final int LEAST_BYTES = 256;
  private static final int FULL_BYTES = 128 << 10;
  private static final long MOST_HELD = Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 64);

  private final @Nullable ByteBuffer[] open;
  private final Queue<Tuple2<Integer, byte[]>> ready = new ArrayDeque<>();
  private long held;

  public Chunks(int routes) {
    open = new ByteBuffer[routes];
  }

  /** A reader of the records in a chunk. */
  public static ByteBuffer reader(byte[] chunk) {
    return ByteBuffer.wrap(chunk).order(ByteOrder.LITTLE_ENDIAN);
  }

  /** Where to put the route's next record, of at most this many bytes. */
  public ByteBuffer room(int route, int bytes) {
    ByteBuffer buffer = open[route];
    return buffer != null && buffer.remaining() >= bytes ? buffer : grow(route, bytes);
  }

  private ByteBuffer grow(int route, int bytes) {
    ByteBuffer old = open[route];
    if (held > MOST_HELD) {
      closeAll();
    } else if (old != null && old.capacity() == FULL_BYTES && bytes <= FULL_BYTES) {
      send(route, old);
      return old.clear();
    } else if (old != null && old.capacity() >= FULL_BYTES) {
      close(route);
    }
    int wanted = old == null ? LEAST_BYTES : Math.min(FULL_BYTES, 2 * old.capacity());
    ByteBuffer kept = open[route];
    ByteBuffer grown =
        reader(new byte[Math.max(wanted, bytes + (kept == null ? 0 : kept.position()))]);
    if (kept != null) {
      held -= kept.capacity();
      grown.put(kept.flip());
    }
    held += grown.capacity();
    open[route] = grown;
    return grown;
  }

  private void close(int route) {
    ByteBuffer buffer = open[route];
    if (buffer != null) {
      send(route, buffer);
      held -= buffer.capacity();
      open[route] = null;
    }
  }

  private void send(int route, ByteBuffer buffer) {
    byte[] chunk = new byte[buffer.position()];
    buffer.get(0, chunk);
    ready.add(new Tuple2<>(route, chunk));
  }

  private void closeAll() {
    for (int route = 0; route < open.length; route++) {
      close(route);
    }
  }

  /** The chunks, made as they are asked for. {@code step} adds records, or is false at the end. */
  public Iterator<Tuple2<Integer, byte[]>> madeBy(BooleanSupplier step) {
    return new Iterator<>() {
      private boolean more = true;

      @Override
      public boolean hasNext() {
        while (more && ready.isEmpty()) {
          more = step.getAsBoolean();
          if (!more) {
            closeAll();
          }
        }
        return !ready.isEmpty();
      }

      @Override
      public Tuple2<Integer, byte[]> next() {
        if (!hasNext()) {
          throw new NoSuchElementException();
        }
        return ready.remove();
      }
    };
  }

  /** A partition for each route, with its chunks in any order. */
  @SuppressWarnings("unchecked") // Scala's Int is Object to Java.
  public static JavaRDD<byte[]> shuffle(JavaRDD<Tuple2<Integer, byte[]>> chunks, int routes) {
    // With known types Spark uses Kryo. Java's serializer would hold a hundred chunks in memory.
    ClassTag<Integer> route = (ClassTag<Integer>) (ClassTag<?>) ClassTag$.MODULE$.Int();
    ClassTag<byte[]> chunk = ClassTag$.MODULE$.apply(byte[].class);
    return new ShuffledRDD<Integer, byte[], byte[]>(
            chunks.rdd(), new HashPartitioner(routes), route, chunk, chunk)
        .toJavaRDD()
        .map(Tuple2::_2);
  }

  /** Deletes the files of what {@link #shuffle} gave, which are written again if it is used. */
  public static void deleteFiles(JavaRDD<byte[]> shuffled) {
    Dependency<?> shuffle = shuffled.rdd().dependencies().head().rdd().dependencies().head();
    Option<ContextCleaner> cleaner = shuffled.context().cleaner();
    if (cleaner.isDefined()) {
      cleaner.get().doCleanupShuffle(((ShuffleDependency<?, ?, ?>) shuffle).shuffleId(), false);
    }
  }
}
