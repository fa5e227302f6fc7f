package io.sparkpwl.internal.density.rules;

import java.io.Serial;
import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** The weighted mean products of rows' deviations from their centre, merged in any order. */
public final class Scatter implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /** A column is collinear if the earlier ones leave less than this share of its variance. */
  private static final double LEAST_UNEXPLAINED = 1e-10;

  /** Each row, up to the diagonal; or only the diagonal's element. */
  private final double[][] products;

  public Scatter(int dimensions, boolean full) {
    products = new double[dimensions][];
    Arrays.setAll(products, row -> new double[full ? row + 1 : 1]);
  }

  /** {@code share} is the row's share of all the weight. */
  public void add(double[] deviations, double share) {
    for (int row = 0; row < products.length; row++) {
      double[] sums = products[row];
      for (int i = 0, k = row + 1 - sums.length; i < sums.length; i++, k++) {
        sums[i] += share * deviations[row] * deviations[k];
      }
    }
  }

  public void merge(Scatter that) {
    for (int row = 0; row < products.length; row++) {
      for (int i = 0; i < products[row].length; i++) {
        products[row][i] += that.products[row][i];
      }
    }
  }

  public double meanSquare(int column) {
    return products[column][products[column].length - 1];
  }

  /** Columns of which the last is a linear function of the others. */
  public static final class Collinear extends Exception {
    @Serial private static final long serialVersionUID = 1;

    public final List<Integer> columns;

    Collinear(List<Integer> columns) {
      super(null, null, false, false);
      this.columns = columns;
    }
  }

  /**
   * The Cholesky factor of the full matrix, each row up to the diagonal. It is found for the
   * correlations, since a library's would not say which columns are collinear.
   */
  public double[][] factor() throws Collinear {
    int d = products.length;
    double[] scales = new double[d];
    Arrays.setAll(scales, k -> Math.sqrt(meanSquare(k)));
    double[][] factor = new double[d][];
    for (int row = 0; row < d; row++) {
      factor[row] = new double[row + 1];
      for (int k = 0; k <= row; k++) {
        double rest = products[row][k] / scales[row] / scales[k];
        for (int j = 0; j < k; j++) {
          rest -= factor[row][j] * factor[k][j];
        }
        if (k == row && !(rest > LEAST_UNEXPLAINED)) {
          throw new Collinear(explaining(factor, row));
        }
        factor[row][k] = k == row ? Math.sqrt(rest) : rest / factor[k][k];
      }
    }
    for (int row = 0; row < d; row++) {
      for (int k = 0; k <= row; k++) {
        factor[row][k] *= scales[row];
      }
    }
    return factor;
  }

  /** The columns with a part in the regression of {@code last} on the earlier ones, and it. */
  private static List<Integer> explaining(double[][] factor, int last) {
    double[] slopes = factor[last].clone();
    for (int k = last - 1; k >= 0; k--) {
      slopes[k] /= factor[k][k];
      for (int j = 0; j < k; j++) {
        slopes[j] -= factor[k][j] * slopes[k];
      }
    }
    return IntStream.rangeClosed(0, last)
        .filter(k -> k == last || Math.abs(slopes[k]) > 1e-5)
        .boxed()
        .toList();
  }
}
