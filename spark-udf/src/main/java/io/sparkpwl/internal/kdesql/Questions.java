package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.Extent;
import io.sparkpwl.internal.density.Quantiles;
import io.sparkpwl.internal.density.Queries;
import io.sparkpwl.internal.density.Sums;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.score.Score;
import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import org.apache.spark.sql.catalyst.expressions.UnsafeArrayData;
import org.apache.spark.sql.catalyst.util.GenericArrayData;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/** What SQL can ask of a model. */
final class Questions {
  private static final InputColumns POINT = new InputColumns(List.of("x"), true, null, List.of());

  private Questions() {}

  /** The density, its logarithm or the cdf at a point. */
  record At(Score score, PointArgument x) implements ModelCall.Question {
    @Override
    public List<DataType> argumentTypes() {
      return List.of(x.type());
    }

    @Override
    public DataType resultType() {
      return DataTypes.DoubleType;
    }

    @Override
    public @Nullable Object answer(Model model, Object argument, Backend backend) {
      DensityFit fit = model.density().fit();
      ColumnKind fitted = ColumnKind.NUMBER;
      if (argument instanceof Integer || argument instanceof Long) {
        fitted = ColumnKind.withCode(model.columnKinds().get(0));
        fitted.requireReadable(x.kind(), "x");
      }
      double[] point = x.read(argument, fitted);
      if (point.length != fit.geometry().dimensions()) {
        throw new IllegalArgumentException(
            "The model has %d dimensions, but x has %d. Give x as it was fitted, with array(…) for several columns."
                .formatted(fit.geometry().dimensions(), point.length));
      }
      if (score == Score.CDF) {
        requireLine(fit, "A cdf");
      }
      if (!RowTally.isUsable(point, 1)) {
        boolean missing = Arrays.stream(point).anyMatch(Double::isNaN);
        return missing ? null : (Object) score.of(Double.NEGATIVE_INFINITY, point[0] > 0 ? 1 : 0);
      }
      POINT.requireInSpace(point, fit.geometry());
      Sums sums =
          model.density().score(Queries.of(point.length, point), score == Score.CDF, backend);
      return score.of(fit.logDensity(sums, 0), score == Score.CDF ? fit.cdf(sums, 0) : 0);
    }
  }

  private static void requireLine(DensityFit fit, String what) {
    if (fit.geometry().dimensions() != 1) {
      throw new IllegalArgumentException(
          "%s needs one dimension, but the model has %d. Fit one column."
              .formatted(what, fit.geometry().dimensions()));
    }
  }

  record Quantile() implements ModelCall.Question {
    @Override
    public List<DataType> argumentTypes() {
      return List.of(DataTypes.DoubleType);
    }

    @Override
    public DataType resultType() {
      return DataTypes.DoubleType;
    }

    @Override
    public @Nullable Object answer(Model model, Object argument, Backend backend) {
      requireLine(model.density().fit(), "A quantile");
      double p = (Double) argument;
      return Double.isNaN(p) ? null : (Object) Quantiles.find(model.density(), p, backend);
    }
  }

  /**
   * A query must know its types before it sees a model, so it says how many dimensions it expects.
   */
  record Grid(int dimensions) implements ModelCall.Question {
    private static final int MOST_POINTS = 1_000_000;

    @Override
    public List<DataType> argumentTypes() {
      return List.of(DataTypes.LongType);
    }

    @Override
    public DataType resultType() {
      DataType x =
          dimensions == 1
              ? DataTypes.DoubleType
              : DataTypes.createArrayType(DataTypes.DoubleType, false);
      return DataTypes.createArrayType(
          new StructType().add("x", x, false).add("density", DataTypes.DoubleType, false), false);
    }

    @Override
    public Object answer(Model model, Object argument, Backend backend) {
      Density density = model.density();
      int found = density.fit().geometry().dimensions();
      Extent.requireGrid((Long) argument, found, MOST_POINTS);
      if (found != dimensions) {
        throw new IllegalArgumentException(
            "The model has %d dimensions. Say so, with dimensions => %d.".formatted(found, found));
      }
      List<double[]> points = new Extent(density).grid(((Long) argument).intValue()).toList();
      Sums sums =
          density.score(
              Queries.of(found, points.stream().flatMapToDouble(Arrays::stream).toArray()),
              false,
              backend);
      Object[] rows = new Object[points.size()];
      for (int i = 0; i < rows.length; i++) {
        Object x =
            found == 1
                ? (Object) points.get(i)[0]
                : UnsafeArrayData.fromPrimitiveArray(points.get(i));
        rows[i] =
            new GenericInternalRow(new Object[] {x, Math.exp(density.fit().logDensity(sums, i))});
      }
      return new GenericArrayData(rows);
    }
  }

  record Info() implements ModelCall.Question {
    @Override
    public List<DataType> argumentTypes() {
      return List.of();
    }

    @Override
    public DataType resultType() {
      return StructType.fromDDL(
          "rows long, dimensions int, kernel string, bandwidth array<double>, algorithm string");
    }

    @Override
    public Object answer(Model model, Object none, Backend backend) {
      DensityFit fit = model.density().fit();
      return new GenericInternalRow(
          new Object[] {
            fit.weights().rows(),
            fit.geometry().dimensions(),
            UTF8String.fromString(fit.spec().kernel().label()),
            UnsafeArrayData.fromPrimitiveArray(fit.geometry().bandwidths()),
            UTF8String.fromString(model.density().algorithm().label())
          });
    }
  }
}
