package io.sparkpwl.internal.model;

import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.density.DensityFit;
import java.io.Serializable;
import java.util.List;

/** What the driver knows of a model, however many groups it has. */
public record ModelInfo(Training training, Totals totals) implements Serializable {
  /**
   * How the model was fitted.
   *
   * @param groupKinds as {@link InputColumns#groupKinds} gives them
   * @param groupTypes the type of each group column, as Spark writes it
   * @param columnKinds one for each input column if any is a time; or else none
   * @param binned whether bins stand for some dense rows, which then cannot be left out
   * @param leftOut the rows that had a NULL or NaN
   */
  public record Training(
      List<String> groupKinds,
      List<String> groupTypes,
      List<ColumnKind> columnKinds,
      boolean weighted,
      boolean frequency,
      boolean binned,
      long leftOut)
      implements Serializable {}

  /**
   * The fitted groups, added up.
   *
   * @param largest the fit of the group with the most rows
   * @param algorithm that group's
   */
  public record Totals(long groups, long rows, DensityFit largest, Algorithm algorithm)
      implements Serializable {}

  public int dimensions() {
    return totals.largest.geometry().dimensions();
  }

  public ColumnKind kind(int dimension) {
    return training.columnKinds.isEmpty() ? ColumnKind.NUMBER : training.columnKinds.get(dimension);
  }

  public boolean grouped() {
    return !training.groupKinds.isEmpty();
  }
}
