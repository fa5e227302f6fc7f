package io.sparkpwl.internal.expressions;

import io.sparkpwl.design.Designer;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Table;
import org.apache.spark.sql.catalyst.expressions.Add;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Divide;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.Multiply;
import org.apache.spark.sql.catalyst.expressions.Subtract;
import org.apache.spark.sql.catalyst.expressions.UnaryMinus;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.DecimalType;
import org.apache.spark.sql.types.IntegralType;

/**
 * What the type of a {@code pwl_approx}'s variable means for its table: the values to check, and
 * what is lost by looking a BIGINT or a DECIMAL up as a double.
 */
record VariableType(DataType type) {
  /** Up to here a double holds every integer. */
  private static final double EXACT_INTEGERS = 0x1p53;

  /** Up to so many units of its last place, a decimal comes back from a double unchanged. */
  private static final double EXACT_DECIMALS = 1e15;

  /** A designer of the formula, at the values in [lo, hi] that the variable can take. */
  Designer designer(Expression formula, double lo, double hi) {
    double first = Math.max(lo, type instanceof IntegralType ? -limit() : -largest());
    double last = Math.min(hi, largest());
    if (Math.max(-first, last) > EXACT_INTEGERS && isWhole() && readsDigits(formula)) {
      throw tooFine(-first > last ? first : last, lo);
    }
    Designer designer =
        first < last
            ? DriverEvaluation.designer(formula, first, last)
            : DriverEvaluation.designer(formula, lo, hi);
    if (isWhole()) {
      return designer.onIntegers();
    }
    try {
      if (type instanceof DecimalType decimal) {
        return designer.onDecimals(decimal.scale());
      }
      return type.equals(DataTypes.FloatType) ? designer.onFloats() : designer;
    } catch (IllegalArgumentException tooFewValuesOrTooManyPlaces) {
      // What holds for all doubles holds for these too.
      return designer;
    }
  }

  /**
   * The table, with what it may err by where several values are looked up as one double. A few
   * segments that are too steep for that become gaps.
   */
  Table withLookupError(Expression formula, Table table) {
    if (!(type instanceof IntegralType || type instanceof DecimalType)
        || !formula.exists(this::isVariable)) {
      return table;
    }
    double exactUpTo = type instanceof DecimalType ? EXACT_DECIMALS * step() : EXACT_INTEGERS;
    // A decimal is rounded on its way to the table, and was on its way to the formula.
    double ulps = type instanceof DecimalType ? 1 : 0.5;
    double[] knots = table.knots();
    double[] values = table.values();
    double[] kept = values.clone();
    double added = 0;
    double addedShare = 0;
    double firstTooSteep = Double.NaN;
    for (int k = 0; k < table.segments(); k++) {
      double furthest = Math.max(-knots[k], knots[k + 1]);
      double rise = Math.abs(values[k + 1] - values[k]);
      if (furthest > exactUpTo && rise > 0) {
        double error = rise / (knots[k + 1] - knots[k]) * ulps * Math.ulp(furthest);
        double least = Math.max(0, Math.max(Math.abs(values[k]), Math.abs(values[k + 1])) - rise);
        double share = error / Math.max(table.tolerance(), table.rtol() * least / 2);
        if (table.boundShare() + share <= 1) {
          added = Math.max(added, error);
          addedShare = Math.max(addedShare, share);
        } else {
          kept[k] = Double.NaN;
          kept[k + 1] = Double.NaN;
          firstTooSteep = Double.isNaN(firstTooSteep) ? knots[k] : firstTooSteep;
        }
      }
    }
    Table safe = table;
    if (!Double.isNaN(firstTooSteep)) {
      double lost = 0;
      for (int k = 0; k < table.segments(); k++) {
        lost += Double.isNaN(kept[k] + kept[k + 1]) ? knots[k + 1] - knots[k] : 0;
      }
      if (lost > Designer.MAX_GAP_SHARE * (table.hi() - table.lo())) {
        throw tooFine(firstTooSteep, table.lo());
      }
      safe = Table.piecewise(knots, kept);
    }
    double maxError = table.maxError() + added;
    return safe.withAccuracy(
        table.tolerance(),
        table.rtol(),
        table.rtol() == 0 ? Math.min(table.tolerance(), maxError) : maxError,
        table.boundShare() + addedShare);
  }

  /** Whether the formula could tell apart, as {@code t % 2} does, values that sampling cannot. */
  private boolean readsDigits(Expression node) {
    boolean widens = node instanceof Cast && node.dataType().equals(DataTypes.DoubleType);
    return Seqs.toList(node.children()).stream()
        .anyMatch(child -> readsDigits(child) || (hasDigits(child) && !widens && !isSmooth(node)));
  }

  /** Whether it is the variable, or exact arithmetic on it. */
  private boolean hasDigits(Expression node) {
    return isVariable(node) || (isSmooth(node) && node.children().exists(this::hasDigits));
  }

  private static boolean isSmooth(Expression node) {
    return node instanceof Add
        || node instanceof Subtract
        || node instanceof UnaryMinus
        || node instanceof Multiply
        || node instanceof Divide
        || (node instanceof Cast && node.dataType() instanceof DecimalType);
  }

  /** The variable in its own type. Where it is only widened, a formula has the double itself. */
  private boolean isVariable(Expression node) {
    return node instanceof Cast cast
        && cast.child().equals(DriverEvaluation.X)
        && cast.dataType().equals(type);
  }

  private IllegalArgumentException tooFine(double x, double origin) {
    return new IllegalArgumentException(
        ("A table is looked up by a DOUBLE, which cannot tell this %s's values apart near x = %s,"
                + " and the expression can. In a subquery, subtract an origin such as %d from the"
                + " variable, and shift the interval with it; or cast the variable to DOUBLE.")
            .formatted(type.sql(), x, (long) origin));
  }

  private boolean isWhole() {
    return type instanceof IntegralType || (type instanceof DecimalType d && d.scale() == 0);
  }

  private double step() {
    return type instanceof DecimalType decimal ? 1 / Math.pow(10, decimal.scale()) : 1;
  }

  /** The first number that is too large for an integer or a decimal. */
  private double limit() {
    return type instanceof DecimalType decimal
        ? Math.pow(10, decimal.precision() - decimal.scale())
        : Math.scalb(1.0, Byte.SIZE * type.defaultSize() - 1);
  }

  /** A bound that lets the type's largest value in, and no number that overflows it. */
  private double largest() {
    return type instanceof IntegralType || type instanceof DecimalType
        ? Math.min(limit() - 0.75 * step(), Math.nextDown(limit()))
        : Double.POSITIVE_INFINITY;
  }
}
