package io.sparkpwl.internal.runtime;

import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.Serial;
import java.io.Serializable;
import java.util.Objects;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;

/** A broadcast value, decoded once in each JVM so that tasks share it and what it builds lazily. */
public final class BroadcastValue<T> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** By the identity of the bytes, so an entry lives as long as Spark holds the broadcast. */
  private static final Cache<byte[], Object> DECODED =
      Caffeine.newBuilder().weakKeys().executor(Runnable::run).build();

  /** Gives a value that does not refer to the bytes, or the cache would keep both for ever. */
  public interface Decoder<T> extends Serializable {
    T decode(byte[] bytes);
  }

  private final Broadcast<byte[]> broadcast;
  private final Decoder<T> decoder;
  private final transient @Nullable SparkContext context;

  public BroadcastValue(SparkContext context, byte[] bytes, Decoder<T> decoder) {
    this.context = context;
    this.decoder = decoder;
    broadcast = JavaSparkContext.fromSparkContext(context).broadcast(bytes);
  }

  public static <T extends Serializable> BroadcastValue<T> of(
      SparkContext context, Class<T> type, T value) {
    return new BroadcastValue<>(context, JavaBytes.of(value), bytes -> JavaBytes.read(bytes, type));
  }

  /** Costs a few lookups, so a task asks once. */
  @SuppressWarnings("unchecked") // These bytes have no other decoder.
  public T get() {
    return (T) Objects.requireNonNull(DECODED.get(broadcast.value(), decoder::decode));
  }

  /** A value can outlive the context that broadcast it. */
  public boolean belongsTo(SparkContext other) {
    return other.equals(context);
  }

  /** Frees the executors' copies, which they fetch again if they need them. */
  public void unpersist() {
    if (context != null && !context.isStopped()) {
      broadcast.unpersist(false);
    }
  }
}
