package io.sparkpwl.internal.gpu.cuda;

import java.util.Deque;
import java.util.concurrent.ConcurrentLinkedDeque;
import java.util.function.Function;

/**
 * Owns resources and frees them in reverse order: all of them, even if one fails. Once closed, it
 * is empty and may be filled again.
 */
public final class Scope implements AutoCloseable {
  private final Deque<Runnable> releases = new ConcurrentLinkedDeque<>();

  /** Builds an object that keeps a new scope, and closes that scope if building fails. */
  public static <T> T build(Function<Scope, T> builder) {
    try (Scope onFailure = new Scope()) {
      T built = builder.apply(onFailure.child());
      onFailure.releases.clear();
      return built;
    }
  }

  /** A scope that closes with this one, unless it was closed before. */
  public Scope child() {
    Scope child = new Scope();
    onClose(child::close);
    return child;
  }

  /** As {@link #child}, for one use: once it is closed, this scope forgets it. */
  public Scope passingChild() {
    Scope child = new Scope();
    Runnable closeChild = child::close;
    onClose(closeChild);
    child.onClose(() -> releases.remove(closeChild));
    return child;
  }

  public void onClose(Runnable release) {
    releases.push(release);
  }

  @Override
  public void close() {
    RuntimeException first = null;
    for (Runnable release = releases.poll(); release != null; release = releases.poll()) {
      try {
        release.run();
      } catch (RuntimeException e) {
        if (first == null) {
          first = e;
        } else {
          first.addSuppressed(e);
        }
      }
    }
    if (first != null) {
      throw first;
    }
  }
}
