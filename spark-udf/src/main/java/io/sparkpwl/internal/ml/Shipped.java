package io.sparkpwl.internal.ml;

import java.io.Serial;
import java.io.Serializable;
import java.util.Map;
import java.util.WeakHashMap;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/** A broadcast object, decoded once in each JVM so that tasks share what it builds lazily. */
final class Shipped<T extends Serializable> implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** By the identity of the bytes, so an entry lives as long as Spark holds the broadcast. */
  private static final Map<Object, Object> DECODED = new WeakHashMap<>();

  private final Broadcast<byte[]> broadcast;
  private final Class<T> type;
  private transient @Nullable T value;

  Shipped(SparkSession spark, Class<T> type, T value) {
    this.type = type;
    broadcast = JavaSparkContext.fromSparkContext(spark.sparkContext()).broadcast(Bytes.of(value));
  }

  T get() {
    if (value == null) {
      byte[] bytes = broadcast.value();
      synchronized (DECODED) {
        value = type.cast(DECODED.computeIfAbsent(bytes, key -> Bytes.read(bytes, type)));
      }
    }
    return value;
  }
}
