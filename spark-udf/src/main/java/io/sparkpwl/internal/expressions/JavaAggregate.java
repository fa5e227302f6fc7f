package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Nodes;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.analysis.TypeCheckResult;
import org.apache.spark.sql.catalyst.expressions.ExpectsInputTypes$;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ImplicitCastInputTypes;
import org.apache.spark.sql.catalyst.expressions.aggregate.ImperativeAggregate;
import org.apache.spark.sql.types.AbstractDataType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;
import scala.collection.immutable.Seq;

/** An aggregate whose state is a Java object, which Spark merges, spills and stores as bytes. */
public final class JavaAggregate extends Nodes.AggregateNode<JavaAggregate.State>
    implements ImplicitCastInputTypes, Serializable {
  private static final long serialVersionUID = 1;

  /** Equal by value. */
  public interface Spec extends Serializable {
    String name();

    /** Those that Spark casts the arguments to. */
    List<DataType> argumentTypes();

    /** The constant arguments, as they are to follow the others in a column's name. */
    default String constants() {
      return "";
    }

    /** One for each group, with no rows. */
    State newState();
  }

  /** What is known of a group's rows. */
  public interface State {
    void add(List<Expression> arguments, InternalRow row);

    /** Takes another state of the same spec, which is not used again. */
    void merge(State other);

    /** It leaves the state fit for more rows, as a window needs. */
    byte @Nullable [] result();

    byte[] toBytes();

    /** Makes an empty state what {@link #toBytes} was. */
    void restore(byte[] bytes);
  }

  private final Seq<Expression> children;
  private final Spec spec;
  private final int bufferOffset;
  private final int inputOffset;
  private final List<Expression> arguments;

  /** Public, with the product's elements in order, because Catalyst copies by reflection. */
  public JavaAggregate(
      scala.collection.Seq<Expression> children, Spec spec, int bufferOffset, int inputOffset) {
    this.arguments = Seqs.toList(children);
    this.children = Seqs.of(arguments);
    this.spec = spec;
    this.bufferOffset = bufferOffset;
    this.inputOffset = inputOffset;
  }

  public static Expression of(Spec spec, List<Expression> arguments) {
    return new JavaAggregate(Seqs.of(arguments), spec, 0, 0);
  }

  @Override
  public State createAggregationBuffer() {
    return spec.newState();
  }

  @Override
  public State update(State state, InternalRow row) {
    state.add(arguments, row);
    return state;
  }

  @Override
  public State merge(State state, State other) {
    state.merge(other);
    return state;
  }

  @Override
  public @Nullable Object eval(State state) {
    return state.result();
  }

  @Override
  public byte[] serialize(State state) {
    return state.toBytes();
  }

  @Override
  public State deserialize(byte[] bytes) {
    State state = spec.newState();
    state.restore(bytes);
    return state;
  }

  @Override
  public int mutableAggBufferOffset() {
    return bufferOffset;
  }

  @Override
  public int inputAggBufferOffset() {
    return inputOffset;
  }

  @Override
  public ImperativeAggregate withNewMutableAggBufferOffset(int offset) {
    return new JavaAggregate(children, spec, offset, inputOffset);
  }

  @Override
  public ImperativeAggregate withNewInputAggBufferOffset(int offset) {
    return new JavaAggregate(children, spec, bufferOffset, offset);
  }

  @Override
  protected Expression withChildren(List<Expression> others) {
    return new JavaAggregate(Seqs.of(others), spec, bufferOffset, inputOffset);
  }

  @Override
  public Seq<Expression> children() {
    return children;
  }

  @Override
  public Seq<AbstractDataType> inputTypes() {
    return Seqs.of(spec.argumentTypes());
  }

  @Override
  public TypeCheckResult checkInputDataTypes() {
    return ExpectsInputTypes$.MODULE$.checkInputDataTypes(children, inputTypes());
  }

  @Override
  public DataType dataType() {
    return DataTypes.BinaryType;
  }

  @Override
  public boolean nullable() {
    return true;
  }

  @Override
  public String prettyName() {
    return spec.name();
  }

  @Override
  public String sql(boolean distinct) {
    return arguments.stream()
        .map(Expression::sql)
        .collect(
            Collectors.joining(
                ", ", spec.name() + (distinct ? "(DISTINCT " : "("), spec.constants() + ")"));
  }

  @Override
  public scala.collection.Iterator<Object> flatArguments() {
    return Seqs.<Object>of(arguments).iterator();
  }

  // Spark's own way needs a Scala constructor. Children are listed whatever this gives.
  @Override
  @SuppressWarnings({"rawtypes", "unchecked"}) // The element type is in a library that Spark hides.
  public scala.collection.immutable.List jsonFields() {
    return Seqs.of(List.of()).toList();
  }

  private List<Object> elements() {
    return List.of(children, spec, bufferOffset, inputOffset);
  }

  @Override
  public int productArity() {
    return elements().size();
  }

  @Override
  public Object productElement(int index) {
    return elements().get(index);
  }

  @Override
  public boolean canEqual(@Nullable Object other) {
    return other instanceof JavaAggregate;
  }

  @Override
  public boolean equals(@Nullable Object other) {
    return other instanceof JavaAggregate that && elements().equals(that.elements());
  }

  @Override
  public int hashCode() {
    return Objects.hash(prettyName(), children);
  }
}
