package io.sparkpwl.internal.expressions;

import java.io.IOException;
import java.io.ObjectOutputStream;
import java.io.Serial;
import java.io.Serializable;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * A table that is designed when it is first asked for. Spark builds a call while it holds the
 * session's catalog lock, and a design there would stall every other query of the session.
 */
public final class DeferredLookup implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private transient @Nullable Supplier<SharedLookup> design;
  private volatile @Nullable SharedLookup table;

  DeferredLookup(Supplier<SharedLookup> design) {
    this.design = design;
  }

  SharedLookup get() {
    SharedLookup known = table;
    return known != null ? known : designOnce();
  }

  private synchronized SharedLookup designOnce() {
    SharedLookup known = table;
    if (known == null) {
      known = Objects.requireNonNull(design).get();
      table = known;
      design = null;
    }
    return known;
  }

  @Serial
  private void writeObject(ObjectOutputStream out) throws IOException {
    get();
    out.defaultWriteObject();
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return this == other || (other instanceof DeferredLookup that && get().equals(that.get()));
  }

  @Override
  public int hashCode() {
    return get().hashCode();
  }
}
