package io.sparkpwl.design;

/** The values that a function's argument can take. A design looks, and holds, only there. */
sealed interface Domain {
  /** The value that is nearest to {@code x}. */
  double nearest(double x);

  /** The first value at or above {@code x}. Every domain is symmetric about 0. */
  double ceiling(double x);

  default double floor(double x) {
    return 0 - ceiling(-x);
  }

  /** How many steps lead from one value to another, or more; infinite for a continuum. */
  double steps(double from, double to);

  /** The value that lies so many steps above {@code from}. */
  double after(double from, int steps);

  /** Whether it stands for the real numbers, so that a step between neighbours is a jump. */
  default boolean isContinuum() {
    return this instanceof Doubles;
  }

  record Doubles() implements Domain {
    @Override
    public double nearest(double x) {
      return x;
    }

    @Override
    public double ceiling(double x) {
      return x;
    }

    @Override
    public double steps(double from, double to) {
      return Double.POSITIVE_INFINITY;
    }

    @Override
    public double after(double from, int steps) {
      throw new UnsupportedOperationException("A continuum cannot be listed.");
    }
  }

  record Floats() implements Domain {
    @Override
    public double nearest(double x) {
      return (float) x;
    }

    @Override
    public double ceiling(double x) {
      float nearest = (float) x;
      return nearest >= x ? nearest : Math.nextUp(nearest);
    }

    @Override
    public double steps(double from, double to) {
      return (double) (rank(to) - rank(from));
    }

    @Override
    public double after(double from, int steps) {
      long rank = rank(from) + steps;
      return Math.copySign(Float.intBitsToFloat((int) Math.abs(rank)), (float) rank);
    }

    private static long rank(double x) {
      int magnitude = Float.floatToIntBits((float) Math.abs(x));
      return x < 0 ? -magnitude : magnitude;
    }
  }

  /**
   * The doubles that are nearest to the multiples of 1 / perUnit: integers, or decimals.
   *
   * @param perUnit a power of ten that a double holds exactly
   */
  record Multiples(double perUnit) implements Domain {
    /** From here on the multiples are as dense as the doubles. */
    private static final double DENSE = 0x1p53;

    @Override
    public double nearest(double x) {
      return Math.abs(x * perUnit) < DENSE ? Math.rint(x * perUnit) / perUnit : x;
    }

    @Override
    public double ceiling(double x) {
      double nearest = nearest(x);
      return nearest >= x ? nearest : Math.max(x, after(nearest, 1));
    }

    @Override
    public double steps(double from, double to) {
      return Math.max(1, Math.rint((to - from) * perUnit));
    }

    @Override
    public double after(double from, int steps) {
      return (Math.rint(from * perUnit) + steps) / perUnit;
    }
  }
}
