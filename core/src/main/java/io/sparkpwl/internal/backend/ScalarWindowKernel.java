package io.sparkpwl.internal.backend;

/** Four columns at a time, since a row is too short for the compiler to make much of its loop. */
final class ScalarWindowKernel implements WindowKernel {
  @Override
  public void spread(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    for (int column = 0; column < columns.length; column += COLUMN_STEP) {
      double a = columns[column];
      double b = columns[column + 1];
      double c = columns[column + 2];
      double d = columns[column + 3];
      for (int row = 0; row < rows.length; row++) {
        int node = at + column + rowStarts[row];
        double factor = rows[row];
        nodes[node] += factor * a;
        nodes[node + 1] += factor * b;
        nodes[node + 2] += factor * c;
        nodes[node + 3] += factor * d;
      }
    }
  }

  @Override
  public double gather(double[] nodes, int at, int[] rowStarts, double[] rows, double[] columns) {
    double sum = 0;
    for (int column = 0; column < columns.length; column += COLUMN_STEP) {
      double a = 0;
      double b = 0;
      double c = 0;
      double d = 0;
      for (int row = 0; row < rows.length; row++) {
        int node = at + column + rowStarts[row];
        double factor = rows[row];
        a += factor * nodes[node];
        b += factor * nodes[node + 1];
        c += factor * nodes[node + 2];
        d += factor * nodes[node + 3];
      }
      sum += a * columns[column] + b * columns[column + 1];
      sum += c * columns[column + 2] + d * columns[column + 3];
    }
    return sum;
  }
}
