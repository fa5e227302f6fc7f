package io.sparkpwl.internal.density.fitting;

import java.io.Serial;
import java.io.Serializable;
import java.util.List;

/** Rows from which no density can be fitted. It has no stack trace, as a job may meet millions. */
public final class Unfittable extends Exception {
  @Serial private static final long serialVersionUID = 1;

  /** What is wrong. */
  public enum Kind {
    INFINITE_VALUE,
    NEGATIVE_WEIGHT,
    INFINITE_WEIGHT,
    NO_USABLE_ROWS,
    ALL_WEIGHTS_ZERO,
    TOO_HEAVY,
    SINGLE_ROW_TO_LEAVE_OUT,
    SINGLE_ROW_FOR_RULE,
    COUNTS_TOO_LOW_FOR_RULE,
    NO_SPREAD,
    SPREAD_TOO_GREAT,
    OUTSIDE,
    COLLINEAR,
    MOSTLY_ONE_VALUE,
    NO_SOLUTION,
    CELLS_TOO_COARSE,
    TOO_WIDE,
    TOO_NARROW
  }

  /** What is wrong, and in which columns if it is their fault; or else in column 0. */
  public record Fault(Kind kind, List<Integer> columns) implements Serializable {
    public Fault(Kind kind, int column) {
      this(kind, List.of(column));
    }
  }

  private final Fault fault;

  Unfittable(Fault fault) {
    super(fault.kind().name(), null, false, false);
    this.fault = fault;
  }

  Unfittable(Kind kind) {
    this(new Fault(kind, 0));
  }

  public Fault fault() {
    return fault;
  }
}
