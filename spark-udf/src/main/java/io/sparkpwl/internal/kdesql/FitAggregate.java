package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.sketch.DensitySketch;
import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.density.sketch.ModelBytes;
import io.sparkpwl.internal.density.sketch.TooLarge;
import io.sparkpwl.internal.expressions.JavaAggregate;
import io.sparkpwl.internal.fit.FaultMessages;
import io.sparkpwl.internal.fit.FitRequest;
import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.KdeSettings;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * {@code pwl_kde_agg}, of a point and a weight.
 *
 * @param limit the broadcast size
 */
record FitAggregate(FitRequest request, PointArgument x, String constants, long limit)
    implements JavaAggregate.Spec {
  static final String NAME = "pwl_kde_agg";

  /** A group's own rows may leave a rule nothing to work on, which is no fault of the query. */
  private static final Set<Kind> NO_MODEL =
      EnumSet.of(
          Kind.NO_USABLE_ROWS,
          Kind.ALL_WEIGHTS_ZERO,
          Kind.SINGLE_ROW_FOR_RULE,
          Kind.COUNTS_TOO_LOW_FOR_RULE,
          Kind.NO_SPREAD,
          Kind.SPREAD_TOO_GREAT,
          Kind.COLLINEAR,
          Kind.MOSTLY_ONE_VALUE,
          Kind.NO_SOLUTION);

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<DataType> argumentTypes() {
    return request.inputs().weightCol() == null
        ? List.of(x.type())
        : List.of(x.type(), DataTypes.DoubleType);
  }

  @Override
  public JavaAggregate.State newState() {
    return new Rows();
  }

  private DensitySketch newSketch(int dimensions) {
    if (dimensions == 0) {
      throw new IllegalArgumentException(
          "A row of %s is an empty array. Give it a number for each dimension."
              .formatted(request.inputs().describeAll()));
    }
    DensityOptions options = request.resolve(dimensions);
    return new DensitySketch(
        options,
        dimensions,
        limit / KdeSettings.bytesOf(1, options.space().kernelDimensions(dimensions)));
  }

  private IllegalArgumentException refusal(Unfittable e, int dimensions) {
    return new IllegalArgumentException(
        "Cannot fit a density: %s."
            .formatted(
                FaultMessages.describe(
                    e.fault(), request.inputs(), request.resolve(dimensions).space())));
  }

  private final class Rows implements JavaAggregate.State {
    private final ColumnKind kind = x.kind();

    /** Null until a row shows the number of dimensions. */
    private @Nullable DensitySketch sketch;

    @Override
    public void add(List<Expression> arguments, InternalRow row) {
      Object value = arguments.get(0).eval(row);
      Object weight = arguments.size() == 1 ? (Object) 1.0 : arguments.get(1).eval(row);
      if (value == null || weight == null) {
        return;
      }
      double[] point = x.read(value, kind);
      try {
        sketchOf(point.length).add(point, (Double) weight);
      } catch (Unfittable e) {
        throw Errors.inSql(NAME, refusal(e, point.length), limit);
      } catch (IllegalArgumentException | TooLarge e) {
        throw Errors.inSql(NAME, e, limit);
      }
    }

    private DensitySketch sketchOf(int dimensions) {
      if (sketch == null) {
        sketch = newSketch(dimensions);
      }
      request.inputs().requireLength(dimensions, sketch.dimensions());
      return sketch;
    }

    @Override
    public void merge(JavaAggregate.State other) {
      DensitySketch more = ((Rows) other).sketch;
      if (sketch == null) {
        sketch = more;
      } else if (more != null) {
        sketch = Errors.inSql(NAME, limit, () -> sketchOf(more.dimensions()).merge(more));
      }
    }

    @Override
    public byte @Nullable [] result() {
      DensitySketch rows = sketch;
      return rows == null ? null : Errors.<byte @Nullable []>inSql(NAME, limit, () -> fit(rows));
    }

    private byte @Nullable [] fit(DensitySketch rows) {
      try {
        return ModelBytes.of(
            new Model(
                rows.fit(TaskBackend.onCpu()),
                Collections.nCopies(rows.dimensions(), kind.code())));
      } catch (Unfittable e) {
        if (NO_MODEL.contains(e.fault().kind())) {
          return null;
        }
        throw refusal(e, rows.dimensions());
      }
    }

    @Override
    public byte[] toBytes() {
      return sketch == null ? new byte[0] : sketch.toBytes();
    }

    @Override
    public void restore(byte[] bytes) {
      sketch = bytes.length == 0 ? null : DensitySketch.read(bytes, FitAggregate.this::newSketch);
    }
  }
}
