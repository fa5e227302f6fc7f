package io.sparkpwl.internal.ml;

import java.io.Serializable;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;

/** The names of the columns that a model adds, in order; an empty one is not added. */
public record Outputs(String density, String logDensity, String cdf) implements Serializable {
  public boolean hasCdf() {
    return !cdf.isEmpty();
  }

  List<String> names() {
    return Stream.of(density, logDensity, cdf).filter(name -> !name.isEmpty()).toList();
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
    if (hasCdf() && dimensions != 1) {
      throw new IllegalArgumentException(
          "cdfCol needs one dimension, but there are %d. Unset it, or fit one column."
              .formatted(dimensions));
    }
  }

  /** Writes one row's outputs to {@code values}, from index {@code at}. */
  void write(double logDensityValue, double cdfValue, Object[] values, int at) {
    if (!density.isEmpty()) {
      values[at++] = Math.exp(logDensityValue);
    }
    if (!logDensity.isEmpty()) {
      values[at++] = logDensityValue;
    }
    if (hasCdf()) {
      values[at] = cdfValue;
    }
  }
}
