package io.sparkpwl.internal.cli.input;

import static org.apache.spark.sql.functions.udf;

import java.nio.ByteBuffer;
import java.time.LocalTime;
import java.time.format.DateTimeFormatter;
import java.util.Optional;
import java.util.UUID;
import java.util.function.UnaryOperator;
import org.apache.parquet.schema.LogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimeUnit;
import org.apache.parquet.schema.LogicalTypeAnnotation.TimestampLogicalTypeAnnotation;
import org.apache.parquet.schema.LogicalTypeAnnotation.UUIDLogicalTypeAnnotation;
import org.apache.parquet.schema.PrimitiveType;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/**
 * A Parquet type that Spark refuses, but whose bare integers or bytes it reads.
 *
 * @param outcome what the values become, for the warning
 * @param restore makes values of the bare ones
 */
record ParquetLeaf(String outcome, UnaryOperator<Column> restore) {
  static Optional<ParquetLeaf> of(PrimitiveType type) {
    LogicalTypeAnnotation meaning = type.getLogicalTypeAnnotation();
    if (meaning instanceof TimestampLogicalTypeAnnotation time
        && time.getUnit() == TimeUnit.NANOS) {
      return Optional.of(
          new ParquetLeaf(
              "nanosecond timestamps to the microsecond",
              nanos -> timestamp(nanos, time.isAdjustedToUTC())));
    }
    if (meaning instanceof TimeLogicalTypeAnnotation time) {
      long nanosPerUnit =
          time.getUnit() == TimeUnit.NANOS ? 1 : time.getUnit() == TimeUnit.MICROS ? 1000 : 1000000;
      UDF1<Number, String> text =
          count ->
              DateTimeFormatter.ISO_LOCAL_TIME.format(
                  LocalTime.MIDNIGHT.plusNanos(count.longValue() * nanosPerUnit));
      return calling("TIME as text", text, DataTypes.StringType);
    }
    if (meaning instanceof UUIDLogicalTypeAnnotation) {
      return calling("UUID as text", ParquetLeaf::uuid, DataTypes.StringType);
    }
    // By name, since the Parquet of Spark 3.5 has no class for it.
    if (String.valueOf(meaning).equals("FLOAT16")) {
      return calling("FLOAT16 as FLOAT", ParquetLeaf::halfFloat, DataTypes.FloatType);
    }
    return Optional.empty();
  }

  private static <T, R> Optional<ParquetLeaf> calling(
      String outcome, UDF1<T, R> function, DataType type) {
    UDF1<T, R> orNull = value -> value == null ? null : function.call(value);
    return Optional.of(new ParquetLeaf(outcome, bare -> udf(orNull, type).apply(bare)));
  }

  private static Column timestamp(Column nanos, boolean instant) {
    Column thousand = functions.lit(1000L);
    // Rounded down, before 1970 too.
    Column micros =
        functions
            .call_function("div", nanos, thousand)
            .minus(nanos.mod(thousand).lt(0).cast(DataTypes.LongType));
    return instant
        ? functions.timestamp_micros(micros)
        : functions
            .lit("1970-01-01")
            .cast(DataTypes.TimestampNTZType)
            .plus(functions.expr("INTERVAL '0.000001' SECOND").multiply(micros));
  }

  private static String uuid(byte[] bytes) {
    ByteBuffer halves = ByteBuffer.wrap(bytes);
    return new UUID(halves.getLong(), halves.getLong()).toString();
  }

  /** IEEE 754's binary16, least significant byte first. */
  private static Float halfFloat(byte[] bytes) {
    int exponent = (bytes[1] >> 2) & 0x1F;
    int fraction = (bytes[1] & 0x3) << 8 | (bytes[0] & 0xFF);
    float size;
    if (exponent == 0x1F) {
      size = fraction == 0 ? Float.POSITIVE_INFINITY : Float.NaN;
    } else {
      size = Math.scalb((float) (exponent == 0 ? 2 * fraction : 1024 + fraction), exponent - 25);
    }
    return bytes[1] < 0 ? -size : size;
  }
}
