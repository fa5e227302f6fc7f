package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.util.ArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A DATE, TIMESTAMP or TIMESTAMP_NTZ, or an array of one, as DOUBLE microseconds since 1970 on its
 * own clock. Those are exact from 1685 to 2255, where Spark's cast to seconds rounds.
 */
public final class EpochMicros extends PwlExpression<EpochMicros.Unit> {
  private static final long serialVersionUID = 1;

  /** What Spark counts a type's values in. */
  public enum Unit {
    DAY(86_400e6),
    MICROSECOND(1);

    private final double micros;

    Unit(double micros) {
      this.micros = micros;
    }

    public double toMicros(long count) {
      return count * micros;
    }

    public ArrayData toMicros(ArrayData counts) {
      Object[] result = new Object[counts.numElements()];
      for (int i = 0; i < result.length; i++) {
        if (!counts.isNullAt(i)) {
          result[i] = toMicros(this == DAY ? counts.getInt(i) : counts.getLong(i));
        }
      }
      return new GenericArrayData(result);
    }
  }

  public EpochMicros(scala.collection.Seq<Expression> time, Unit unit) {
    super(time, unit);
  }

  @Override
  public @Nullable Object eval(InternalRow row) {
    Object value = argument(0).eval(row);
    if (value instanceof Number count) {
      return spec.toMicros(count.longValue());
    }
    return value == null ? null : spec.toMicros((ArrayData) value);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return Generated.unlessNull(
        context,
        result,
        this,
        time ->
            "%s = %s.toMicros(%s);"
                .formatted(result.value(), Generated.constant(spec), time.get(0)));
  }

  @Override
  public DataType dataType() {
    return argument(0).dataType() instanceof ArrayType
        ? DataTypes.createArrayType(DataTypes.DoubleType)
        : DataTypes.DoubleType;
  }

  @Override
  List<DataType> argumentTypes() {
    return List.of(argument(0).dataType());
  }

  @Override
  public String prettyName() {
    return "epoch_micros";
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new EpochMicros(Seqs.of(children), spec);
  }
}
