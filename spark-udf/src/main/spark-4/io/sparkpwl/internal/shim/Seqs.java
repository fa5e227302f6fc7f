package io.sparkpwl.internal.shim;

import java.util.List;
import java.util.Map;
import scala.jdk.javaapi.CollectionConverters;

/** Java collections to and from the Scala ones that this Spark's methods take. */
public final class Seqs {
  private Seqs() {}

  public static <T> scala.collection.immutable.Seq<T> of(List<? extends T> items) {
    return CollectionConverters.asScala(List.<T>copyOf(items)).toList();
  }

  public static <K, V> scala.collection.immutable.Map<K, V> mapOf(Map<K, V> entries) {
    return scala.collection.immutable.Map$.MODULE$.from(CollectionConverters.asScala(entries));
  }

  public static <T> List<T> toList(scala.collection.Seq<T> items) {
    return List.copyOf(CollectionConverters.asJava(items));
  }
}
