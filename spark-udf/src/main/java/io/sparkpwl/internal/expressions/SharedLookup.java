package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.runtime.BroadcastValue;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.internal.table.Octaves;
import io.sparkpwl.table.Table;
import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Objects;
import java.util.UUID;
import org.apache.spark.SparkContext;
import org.apache.spark.SparkContext$;
import org.jspecify.annotations.Nullable;
import scala.Option;

/**
 * A {@link Lookup} on its way to executors. A small table travels inside each task. A large one is
 * broadcast when a job first needs it, and is freed by Spark once no plan refers to it.
 */
public final class SharedLookup implements Serializable {
  @Serial private static final long serialVersionUID = 1;
  private static final int LARGEST_INLINE_BYTES = 64 << 10;

  /** Plans are compared often, and on executors too, so that must not need the table. */
  private final UUID digest;

  private final Symmetry symmetry;
  private final double relativeSlack;
  private final double tolerance;
  private final int bytes;

  private @Nullable Table inline;
  private @Nullable BroadcastValue<Table> broadcast;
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
      Table table = inline != null ? inline : Objects.requireNonNull(broadcast).get();
      known = new Lookup(table, symmetry, relativeSlack);
      lookup = known;
    }
    return known;
  }

  /**
   * The {@link Grid#padded} or {@link Octaves#padded} of a table that needs no index, for generated
   * code.
   */
  public double[] padded() {
    return get().table() instanceof Octaves.Holder wide
        ? wide.octaves().padded()
        : ((Grid.Holder) get().table()).grid().padded();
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
    } else if (broadcast == null || !broadcast.belongsTo(driver.get())) {
      broadcast = new BroadcastValue<>(driver.get(), get().table().toBytes(), Table::fromBytes);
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
