package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.functions.Interpolation;
import io.sparkpwl.table.Table;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.DoubleUnaryOperator;
import org.apache.spark.sql.catalyst.analysis.TypeCoercion;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import scala.Option;

/** The functions whose arguments after x describe a table. */
public enum TableSource {
  /** {@code pwl_interp(x, knots, values)}. */
  ARRAYS("pwl_interp", ", knots, values"),
  /** {@code pwl_eval(x, table)}. */
  BYTES("pwl_eval", ", table");

  final String sqlName;
  private final String parameters;

  TableSource(String sqlName, String parameters) {
    this.sqlName = sqlName;
    this.parameters = parameters;
  }

  /** The types of all the arguments, x first. */
  List<DataType> argumentTypes() {
    DataType doubles = DataTypes.createArrayType(DataTypes.DoubleType);
    return this == ARRAYS
        ? List.of(DataTypes.DoubleType, doubles, doubles)
        : List.of(DataTypes.DoubleType, DataTypes.BinaryType);
  }

  /** The function that the values of the arguments after x describe. */
  DoubleUnaryOperator read(List<Object> values) {
    return this == ARRAYS
        ? new Interpolation(doubles("knots", values.get(0)), doubles("values", values.get(1)))
        : Table.fromBytes((byte[]) values.get(0));
  }

  /** The function as a table, which is worth building if it serves many rows. */
  static Optional<Table> indexed(DoubleUnaryOperator function) {
    return function instanceof Interpolation interpolation
        ? interpolation.indexed()
        : Optional.of((Table) function);
  }

  /** A call on a table that is built now, if its arguments are constants, or else on executors. */
  Expression resolve(List<Expression> arguments) {
    return constantValues(arguments)
        .flatMap(values -> indexed(read(values)))
        .map(table -> new FixedTableCall.Spec(sqlName, parameters, table).on(arguments.get(0)))
        .orElseGet(() -> RuntimeTableCall.of(this, arguments));
  }

  private Optional<List<Object>> constantValues(List<Expression> arguments) {
    List<Object> values = new ArrayList<>();
    for (int i = 1; i < arguments.size(); i++) {
      // A type that does not fit is left for Spark to report, in its own words.
      Option<Expression> cast = TypeCoercion.implicitCast(arguments.get(i), argumentTypes().get(i));
      Object value =
          cast.isDefined() && Variables.isConstant(cast.get())
              ? DriverEvaluation.constant(cast.get())
              : null;
      if (value == null) {
        return Optional.empty();
      }
      values.add(value);
    }
    return Optional.of(values);
  }

  private static double[] doubles(String name, Object value) {
    ArrayData array = (ArrayData) value;
    double[] doubles = new double[array.numElements()];
    for (int i = 0; i < doubles.length; i++) {
      if (array.isNullAt(i)) {
        throw new IllegalArgumentException(
            "The %1$s must have no NULL element, but %1$s[%2$d] is NULL. Filter such points out."
                .formatted(name, i));
      }
      doubles[i] = array.getDouble(i);
    }
    return doubles;
  }
}
