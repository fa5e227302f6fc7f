package io.sparkpwl.internal.shim;

import java.util.List;
import java.util.Map;
import scala.collection.JavaConverters;

/** Java collections to and from the Scala ones that this Spark's methods take. */
public final class Seqs {
  private Seqs() {}

  public static <T> scala.collection.immutable.Seq<T> of(List<? extends T> items) {
    return JavaConverters.asScalaBuffer(List.<T>copyOf(items)).toList();
  }

  public static <K, V> scala.collection.immutable.Map<K, V> mapOf(Map<K, V> entries) {
    scala.collection.immutable.Map<K, V> map = scala.collection.immutable.Map$.MODULE$.empty();
    for (Map.Entry<K, V> entry : entries.entrySet()) {
      map = map.updated(entry.getKey(), entry.getValue());
    }
    return map;
  }

  public static <T> List<T> toList(scala.collection.Seq<T> items) {
    return List.copyOf(JavaConverters.seqAsJavaList(items));
  }
}
