package io.sparkpwl.internal.functions;

import io.sparkpwl.internal.backend.Lookup;
import java.io.Serializable;
import java.util.List;
import java.util.Optional;

/**
 * A function that SQL has by name: of x, then of its shapes, and then perhaps of a location and a
 * scale. Its SQL signature, its help and its tables all follow from this. Equal by value.
 */
public interface BuiltInFunction extends Serializable {
  /** The words of {@code DESCRIBE FUNCTION}. The example gives x and the shapes. */
  record Help(String meaning, String exampleArguments, String exampleResult) {}

  /** The value to nearly full precision, for every double. */
  interface Formula {
    double exact(double x, double location, double scale);
  }

  String sqlName();

  /**
   * The names of x, of the shapes and, unless the scaling is plain, of the location and the scale.
   */
  List<String> parameters();

  default int shapes() {
    return parameters().size() - (scaling() == Scaling.PLAIN ? 1 : 3);
  }

  Help help();

  Scaling scaling();

  /** What a table is indexed by, once x is in its standard form. */
  default Support indexedBy() {
    return Support.POSITIVE;
  }

  /**
   * For invalid shapes it gives NaN.
   *
   * @throws IllegalArgumentException for valid shapes beyond those that it is accurate for
   */
  Formula formula(double... shapes);

  /** Throws if the formula itself cannot keep the tolerance at these shapes. */
  default void requireAccuracy(double tolerance, double... shapes) {}

  /**
   * The standard form's table; empty where the formula should answer. It takes some time: cache it.
   */
  Optional<Lookup> table(double tolerance, double... shapes);

  /** The value from the table, or from the formula beyond its reach. */
  default double evaluate(Lookup table, Formula formula, double x, double location, double scale) {
    double standard = table.at(indexedBy().toIndex(scaling().argument(x, location, scale)));
    double value = scaling().result(standard, location, scale);
    return Double.isNaN(value) ? formula.exact(x, location, scale) : value;
  }
}
