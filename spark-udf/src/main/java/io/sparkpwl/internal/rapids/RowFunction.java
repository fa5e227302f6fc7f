package io.sparkpwl.internal.rapids;

import java.io.Serial;
import java.io.Serializable;
import org.jspecify.annotations.Nullable;
import scala.Function1;
import scala.Function2;
import scala.Function3;
import scala.Function4;
import scala.Function5;
import scala.Function6;

/**
 * A call as a Scala function of any number of arguments that it may have, for when RAPIDS leaves
 * its operator to Spark. An argument after the call's inputs is its {@linkplain Demand guard}.
 */
@SuppressWarnings({"rawtypes", "unchecked"}) // Each arity declares curried and tupled differently.
class RowFunction
    implements Function1, Function2, Function3, Function4, Function5, Function6, Serializable {
  @Serial private static final long serialVersionUID = 1;

  final BoundCall bound;
  private transient @Nullable HostCall host;

  RowFunction(BoundCall bound) {
    this.bound = bound;
  }

  final synchronized HostCall host() {
    if (host == null) {
      host = new HostCall(bound);
    }
    return host;
  }

  private @Nullable Object of(Object... arguments) {
    int guard = bound.types().size();
    return guard < arguments.length && arguments[guard] == null ? null : host().of(arguments);
  }

  @Override
  public final @Nullable Object apply(Object a) {
    return of(a);
  }

  @Override
  public final @Nullable Object apply(Object a, Object b) {
    return of(a, b);
  }

  @Override
  public final @Nullable Object apply(Object a, Object b, Object c) {
    return of(a, b, c);
  }

  @Override
  public final @Nullable Object apply(Object a, Object b, Object c, Object d) {
    return of(a, b, c, d);
  }

  @Override
  public final @Nullable Object apply(Object a, Object b, Object c, Object d, Object e) {
    return of(a, b, c, d, e);
  }

  @Override
  public final @Nullable Object apply(Object a, Object b, Object c, Object d, Object e, Object f) {
    return of(a, b, c, d, e, f);
  }

  @Override
  public final Function1 curried() {
    throw new UnsupportedOperationException("The number of arguments is not fixed.");
  }

  @Override
  public final Function1 tupled() {
    return curried();
  }

  /** So that Spark and RAPIDS compute equal calls once. */
  @Override
  public final boolean equals(@Nullable Object other) {
    return other instanceof RowFunction that && bound.equals(that.bound);
  }

  @Override
  public final int hashCode() {
    return bound.hashCode();
  }
}
