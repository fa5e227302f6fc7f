package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.table.Table;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collections;
import java.util.Map;
import java.util.Objects;
import java.util.UUID;
import java.util.WeakHashMap;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.apache.spark.api.java.JavaSparkContext;
import org.apache.spark.broadcast.Broadcast;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * A {@link Lookup} on its way to executors. A small table travels inside each task. A large one is
 * broadcast when a job first needs it, and is freed by Spark once no plan refers to it.
 */
public final class SharedLookup implements Serializable {
  @Serial private static final long serialVersionUID = 1;
  private static final int LARGEST_INLINE_BYTES = 64 << 10;

  /** By array identity, so a table is parsed once per executor and goes with its broadcast. */
  private static final Map<byte[], Table> PARSED = Collections.synchronizedMap(new WeakHashMap<>());

  /** Plans are compared often, and on executors too, so that must not need the table. */
  private final UUID digest;

  private final Symmetry symmetry;
  private final double relativeSlack;
  private final double tolerance;
  private final int bytes;

  private @Nullable Table inline;
  private @Nullable Broadcast<byte[]> broadcast;
  private transient @Nullable SparkContext broadcaster;
  private transient volatile @Nullable Lookup lookup;

  public SharedLookup(Lookup lookup) {
    byte[] form = lookup.table().toBytes();
    this.digest = UUID.nameUUIDFromBytes(form);
    this.bytes = form.length;
    this.symmetry = lookup.symmetry();
    this.relativeSlack = lookup.relativeSlack();
    this.tolerance = lookup.table().tolerance();
    this.lookup = lookup;
  }

  public Lookup get() {
    Lookup known = lookup;
    if (known == null) {
      Table table =
          inline != null
              ? inline
              : PARSED.computeIfAbsent(Objects.requireNonNull(broadcast).value(), Table::fromBytes);
      known = new Lookup(table, symmetry, relativeSlack);
      lookup = known;
    }
    return known;
  }

  /** A uniform table's {@link Grid#padded}, for generated code. */
  public double[] padded() {
    return ((Grid.Holder) get().table()).grid().padded();
  }

  double tolerance() {
    return tolerance;
  }

  /** The size of the table's binary form. */
  int bytes() {
    return bytes;
  }

  @Serial
  private synchronized void writeObject(ObjectOutputStream out) throws IOException {
    Option<SparkContext> driver = SparkContext$.MODULE$.getActive();
    if (bytes <= LARGEST_INLINE_BYTES || driver.isEmpty()) {
      inline = get().table();
      broadcast = null;
    } else if (broadcast == null || !driver.get().equals(broadcaster)) {
      // A cached table can outlive the context that it was last broadcast in.
      broadcast =
          JavaSparkContext.fromSparkContext(driver.get()).broadcast(get().table().toBytes());
      broadcaster = driver.get();
      inline = null;
    }
    out.defaultWriteObject();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof SharedLookup that
        && digest.equals(that.digest)
        && symmetry == that.symmetry;
  }

  @Override
  public int hashCode() {
    return digest.hashCode();
  }
}
