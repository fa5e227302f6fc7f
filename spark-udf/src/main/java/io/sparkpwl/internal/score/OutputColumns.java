package io.sparkpwl.internal.score;

import java.util.Arrays;
import java.util.List;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The names of the columns that a model adds; an empty one is not added. */
public record OutputColumns(String density, String logDensity, String cdf) {

  private String nameOf(Score score) {
    return switch (score) {
      case DENSITY -> density;
      case LOG_DENSITY -> logDensity;
      case CDF -> cdf;
      case QUANTILE -> "";
    };
  }

  public Transform.Request request(boolean leaveOneOut) {
    return new Transform.Request(scores(), names(), leaveOneOut, false);
  }

  private List<Score> scores() {
    return Arrays.stream(Score.values()).filter(score -> !nameOf(score).isEmpty()).toList();
  }

  private List<String> names() {
    return scores().stream().map(this::nameOf).toList();
  }

  /** The schema with these columns added. */
  public StructType appendTo(StructType schema) {
    for (String name : names()) {
      if (Arrays.stream(schema.fieldNames()).anyMatch(name::equalsIgnoreCase)) {
        throw new IllegalArgumentException(
            "Column '%s' exists already. Rename it, or set densityCol, logDensityCol or cdfCol."
                .formatted(name));
      }
      schema = schema.add(name, DataTypes.DoubleType);
    }
    return schema;
  }

  public void requireDimensions(int dimensions) {
    if (!cdf.isEmpty() && dimensions != 1) {
      throw new IllegalArgumentException(
          "cdfCol needs one dimension, but there are %d. Unset it, or fit one column."
              .formatted(dimensions));
    }
  }
}
