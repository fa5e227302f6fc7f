package io.sparkpwl.internal.model;

import java.util.List;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;

/** What an input column held in training, which sets its unit: a day or a second, from 1970. */
@SuppressWarnings("ImmutableEnumChecker") // Spark's types are immutable.
public enum ColumnKind {
  NUMBER(DataTypes.DoubleType, 1),
  DATE(DataTypes.DateType, 86_400e6),
  TIMESTAMP(DataTypes.TimestampType, 1e6),
  TIMESTAMP_NTZ(DataTypes.TimestampNTZType, 1e6);

  private static final List<ColumnKind> ALL = List.of(values());

  private final DataType type;
  private final double microsPerUnit;

  ColumnKind(DataType type, double microsPerUnit) {
    this.type = type;
    this.microsPerUnit = microsPerUnit;
  }

  /** {@link #NUMBER} for any type that is no time. */
  public static ColumnKind of(DataType type) {
    for (ColumnKind kind : ALL) {
      if (kind.type.equals(type)) {
        return kind;
      }
    }
    return NUMBER;
  }

  public static boolean isTime(DataType type) {
    return of(type) != NUMBER;
  }

  /** Saved models hold these, so the constants keep their order. */
  @SuppressWarnings("EnumOrdinal")
  public int code() {
    return ordinal();
  }

  public static ColumnKind withCode(int code) {
    return ALL.get(code);
  }

  /** A time of the other kind, as Spark counts it, in this kind's unit. */
  public double inUnits(ColumnKind other, long count) {
    return other == DATE ? count * (DATE.microsPerUnit / microsPerUnit) : count / microsPerUnit;
  }

  public double microsPerUnit() {
    return microsPerUnit;
  }

  /**
   * Throws unless a column of the other kind can be scored. A number counts in this kind's unit.
   */
  public void requireReadable(ColumnKind other, String column) {
    // Only a time zone would relate an instant to the other two.
    if (other != NUMBER && (this == NUMBER || (this == TIMESTAMP) != (other == TIMESTAMP))) {
      throw new IllegalArgumentException(
          "The model was fitted on a %s, but %s is a %s. %s, or fit again."
              .formatted(
                  this == NUMBER ? "number" : type.sql(),
                  column,
                  other.type.sql(),
                  this == NUMBER
                      ? "Make it that number, as with unix_date or unix_seconds"
                      : "Cast it to " + type.sql()));
    }
  }
}
