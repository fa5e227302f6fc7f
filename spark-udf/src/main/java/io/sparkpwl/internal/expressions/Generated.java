package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.backend.Symmetry;
import io.sparkpwl.internal.functions.Scaling;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.internal.table.Grid;
import io.sparkpwl.internal.table.Octaves;
import io.sparkpwl.table.Table;
import java.util.List;
import java.util.function.Function;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Literal;
import org.apache.spark.sql.catalyst.expressions.codegen.CodeBlock;
import org.apache.spark.sql.catalyst.expressions.codegen.CodegenContext;
import org.apache.spark.sql.catalyst.expressions.codegen.ExprCode;
import org.apache.spark.sql.catalyst.expressions.codegen.FalseLiteral$;
import org.apache.spark.sql.catalyst.expressions.codegen.Inline;

/**
 * Pieces of generated code. They only call the methods that interpreted evaluation calls, so the
 * two agree bit for bit. No user's text ever enters them.
 */
final class Generated {
  private static final String GRID = Grid.class.getName();

  private Generated() {}

  /** The code of {@code result}, which is declared here and set by {@code body}. */
  static ExprCode declare(ExprCode result, boolean nullable, String body) {
    Class<?> type = result.value().javaType();
    String declarations =
        "%s %s = %s;\n"
                .formatted(type.getName(), result.value(), type == double.class ? "-1.0" : null)
            + (nullable ? "boolean %s = true;\n".formatted(result.isNull()) : "");
    return new ExprCode(
        block(declarations + body),
        nullable ? result.isNull() : FalseLiteral$.MODULE$,
        result.value());
  }

  static CodeBlock block(String code) {
    // As an input, since Spark would process the escapes in a part, and children's code has had
    // that.
    return new CodeBlock(Seqs.of(List.of("", "")), Seqs.of(List.of(new Inline(code))));
  }

  /** Runs {@code body} on the children's values, left to right, unless one of them is NULL. */
  static ExprCode unlessNull(
      CodegenContext context,
      ExprCode result,
      PwlExpression<?> call,
      Function<List<String>, String> body) {
    List<Expression> children = call.arguments();
    List<ExprCode> inputs = children.stream().map(child -> child.genCode(context)).toList();
    String code =
        notNull(result, call) + body.apply(inputs.stream().map(in -> in.value().code()).toList());
    for (int i = inputs.size() - 1; i >= 0; i--) {
      ExprCode input = inputs.get(i);
      code =
          input.code()
              + "\n"
              + context.nullSafeExec(children.get(i).nullable(), input.isNull().code(), code);
    }
    return declare(result, call.nullable(), code);
  }

  static String notNull(ExprCode result, Expression call) {
    return call.nullable() ? result.isNull() + " = false;\n" : "";
  }

  /** A Java expression for the table's value at {@code x}, which must be a variable. */
  static String lookup(CodegenContext context, SharedLookup shared, String x) {
    Symmetry symmetry = shared.get().symmetry();
    String folded = "%s.fold(%s)".formatted(constant(symmetry), x);
    String value;
    if (shared.get().table() instanceof Grid.Holder uniform) {
      Grid grid = uniform.grid();
      String padded = field(context, shared, "double[]", "Values", "padded()");
      // Finite doubles print as Java literals that read back exactly.
      value =
          symmetry != Symmetry.NONE && symmetry != Symmetry.COMPLEMENT && grid.lo() == 0
              ? "%s.atMagnitude(%s, %s, %s, %s)"
                  .formatted(GRID, padded, grid.hi(), grid.segmentsPerUnit(), folded)
              : "%s.at(%s, %s, %s, %s, %s)"
                  .formatted(GRID, padded, grid.lo(), grid.hi(), grid.segmentsPerUnit(), folded);
    } else if (shared.get().table() instanceof Octaves.Holder wide) {
      Octaves octaves = wide.octaves();
      value =
          "%s.at(%s, %sL, %sL, %s, %s)"
              .formatted(
                  Octaves.class.getName(),
                  field(context, shared, "double[]", "Values", "padded()"),
                  octaves.first(),
                  octaves.last(),
                  octaves.shift(),
                  folded);
    } else {
      value = "%s.lookup(%s)".formatted(table(context, shared), folded);
    }
    return symmetry == Symmetry.ODD || symmetry == Symmetry.COMPLEMENT
        ? "%s.unfold(%s, %s)".formatted(constant(symmetry), value, x)
        : value;
  }

  /**
   * A Java expression for {@link Scaling#result}. The JIT would take a constant's logarithm for
   * each row.
   */
  static String scaled(
      Scaling scaling, String standard, String location, String scale, Expression ofScale) {
    return scaling == Scaling.LOG_DENSITY
            && ofScale instanceof Literal literal
            && literal.value() instanceof Double known
            && Double.isFinite(Math.log(known))
        ? "%s - (%s)".formatted(standard, Math.log(known))
        : "%s.result(%s, %s, %s)".formatted(constant(scaling), standard, location, scale);
  }

  /** The name of a field that holds the table. */
  static String table(CodegenContext context, SharedLookup shared) {
    return field(context, shared, Table.class.getName(), "Table", "get().table()");
  }

  /** One field serves all the calls that share a table. */
  private static String field(
      CodegenContext context, SharedLookup shared, String type, String kind, String getter) {
    if (!context.references().contains(shared)) {
      context.addReferenceObj("table", shared, SharedLookup.class.getName());
    }
    int index = context.references().indexOf(shared);
    String field = "pwl" + kind + index;
    context.addImmutableStateIfNotExists(
        type,
        field,
        name ->
            "%s = ((%s) references[%s]).%s;"
                .formatted(name, SharedLookup.class.getName(), index, getter));
    return field;
  }

  static String constant(Enum<?> constant) {
    return constant.getDeclaringClass().getName() + "." + constant.name();
  }
}
