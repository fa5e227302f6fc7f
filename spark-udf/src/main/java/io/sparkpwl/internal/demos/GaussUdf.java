package io.sparkpwl.internal.demos;

import java.io.Serial;
import org.apache.spark.sql.api.java.UDF1;

/** The throughput notebook's baseline: the normal density as a user would write it in Java. */
public final class GaussUdf implements UDF1<Double, Double> {
  @Serial private static final long serialVersionUID = 1;
  private static final double PEAK = 1 / Math.sqrt(2 * Math.PI);

  @Override
  public Double call(Double x) {
    return PEAK * Math.exp(-x * x / 2);
  }
}
