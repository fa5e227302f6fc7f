package io.sparkpwl.internal.expressions;

import io.sparkpwl.internal.expressions.EpochMicros.Unit;
import io.sparkpwl.internal.shim.Seqs;
import java.util.List;
import org.apache.spark.sql.catalyst.expressions.Cast;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.internal.SQLConf;
import org.apache.spark.sql.types.ArrayType;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.NullType;
import org.apache.spark.sql.types.StringType;
import scala.Option;

/** Puts the dates and timestamps of a {@code pwl_interp} call on one axis of numbers. */
final class TimeAxis {
  private static final List<DataType> TIMES =
      List.of(DataTypes.DateType, DataTypes.TimestampType, DataTypes.TimestampNTZType);

  private TimeAxis() {}

  /** x and the knots: as numbers if either holds times, and else as they are. */
  static List<Expression> asNumbers(Expression x, Expression knots) {
    List<DataType> types = List.of(elementType(x), elementType(knots));
    boolean shapesFit =
        !(x.dataType() instanceof ArrayType)
            && (knots.dataType() instanceof ArrayType || knots.dataType() instanceof NullType);
    if (!shapesFit || types.stream().noneMatch(TIMES::contains)) {
      return List.of(x, knots);
    }
    if (!types.stream().allMatch(TimeAxis::canBeATime)) {
      throw new IllegalArgumentException(
          "x and the knots must both be numbers, or both dates or timestamps, but x is %s and the knots are %s."
                  .formatted(types.get(0).sql(), types.get(1).sql())
              + " Say what the number counts, as with timestamp_seconds or date_from_unix_date.");
    }
    // As in a comparison, the session's time zone counts only beside a TIMESTAMP.
    DataType clock =
        types.contains(DataTypes.TimestampType)
            ? DataTypes.TimestampType
            : DataTypes.TimestampNTZType;
    return List.of(micros(x, clock), micros(knots, clock));
  }

  private static boolean canBeATime(DataType type) {
    return TIMES.contains(type) || type instanceof StringType || type instanceof NullType;
  }

  private static Expression micros(Expression time, DataType clock) {
    DataType type = elementType(time);
    if (type instanceof NullType) {
      return time;
    }
    if (type.equals(DataTypes.DateType) && clock.equals(DataTypes.TimestampNTZType)) {
      return new EpochMicros(Seqs.of(List.of(time)), Unit.DAY);
    }
    DataType target = time.dataType() instanceof ArrayType ? new ArrayType(clock, true) : clock;
    Expression onClock =
        type.equals(clock)
            ? time
            : new Cast(time, target, Option.apply(SQLConf.get().sessionLocalTimeZone()));
    return new EpochMicros(Seqs.of(List.of(onClock)), Unit.MICROSECOND);
  }

  private static DataType elementType(Expression time) {
    return time.dataType() instanceof ArrayType array ? array.elementType() : time.dataType();
  }
}
