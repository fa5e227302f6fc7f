package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.backend.Lookup;
import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.functions.BuiltIn;
import io.sparkpwl.internal.functions.Support;
import io.sparkpwl.internal.runtime.Library;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Table;
import java.util.Arrays;
import java.util.List;
import java.util.function.DoubleSupplier;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;

/** {@code pwl_info}: a constant struct, under the name of the call that asked for it. */
public final class InfoCall extends PwlExpression<String> {
  static final String NAME = "pwl_info";
  private static final long serialVersionUID = 1;
  private static final StructType GAP =
      new StructType()
          .add("lo", DataTypes.DoubleType, false)
          .add("hi", DataTypes.DoubleType, false);
  private static final StructType TYPE =
      new StructType()
          .add("library_version", DataTypes.StringType, false)
          .add("lo", DataTypes.DoubleType, false)
          .add("hi", DataTypes.DoubleType, false)
          .add("segments", DataTypes.IntegerType, false)
          .add("tolerance", DataTypes.DoubleType, false)
          .add("max_error", DataTypes.DoubleType, false)
          .add("rtol", DataTypes.DoubleType, false)
          .add("gaps", DataTypes.createArrayType(GAP, false), false);

  public InfoCall(scala.collection.Seq<Expression> struct, String subject) {
    super(struct, subject);
  }

  static Expression resolve(Expression argument, DoubleSupplier tolerance) {
    if (argument instanceof ApproxCall approx) {
      return describe(ApproxCall.NAME, approx.table().get(), Support.POSITIVE);
    }
    if (argument instanceof BuiltInCall call) {
      return describe(call.prettyName(), call.table().get(), call.indexedBy());
    }
    if (argument instanceof ExactCall call) {
      throw new IllegalArgumentException(
          "This call of %s has no table, and is answered by its formula. A table needs constant shapes and an x that varies."
              .formatted(call.prettyName()));
    }
    Object value = Variables.isConstant(argument) ? DriverEvaluation.constant(argument) : null;
    if (value instanceof byte[] bytes) {
      return describe("table", Lookup.of(Table.fromBytes(bytes)), Support.POSITIVE);
    }
    BuiltIn function =
        BuiltIn.named(String.valueOf(value))
            .orElseThrow(
                () ->
                    new IllegalArgumentException(
                        "The argument must be a call of pwl_approx or of a distribution, or a constant: a table's binary form, or one of the names %s. It is %s."
                            .formatted(builtInNames(), argument.sql())));
    Lookup lookup = BuiltInTables.get(function, tolerance.getAsDouble()).get();
    return describe(function.sqlName(), lookup, Support.POSITIVE);
  }

  private static Expression describe(String subject, Lookup lookup, Support indexedBy) {
    Table table = lookup.table();
    Symmetry symmetry = lookup.symmetry();
    Object[] fields = {
      UTF8String.fromString(Library.VERSION),
      indexedBy.fromIndex(Math.min(table.lo(), symmetry.mirror(table.hi()))),
      indexedBy.fromIndex(Math.max(table.hi(), symmetry.mirror(table.lo()))),
      table.segments(),
      table.tolerance(),
      table.maxError(),
      table.rtol(),
      new GenericArrayData(
          table.gaps().stream()
              .map(gap -> new GenericInternalRow(new Object[] {gap.lo(), gap.hi()}))
              .toArray())
    };
    return new InfoCall(
        Seqs.of(List.of(new Literal(new GenericInternalRow(fields), TYPE))), subject);
  }

  private static String builtInNames() {
    return Arrays.stream(BuiltIn.values()).map(BuiltIn::sqlName).collect(Collectors.joining(", "));
  }

  @Override
  public Object eval(InternalRow row) {
    return argument(0).eval(row);
  }

  @Override
  public ExprCode doGenCode(CodegenContext context, ExprCode result) {
    return argument(0).genCode(context);
  }

  @Override
  public DataType dataType() {
    return TYPE;
  }

  @Override
  List<DataType> argumentTypes() {
    return List.of(TYPE);
  }

  @Override
  public String prettyName() {
    return NAME;
  }

  @Override
  String written(Function<Expression, String> text) {
    return spec;
  }

  @Override
  protected Expression withChildren(List<Expression> children) {
    return new InfoCall(Seqs.of(children), spec);
  }
}
