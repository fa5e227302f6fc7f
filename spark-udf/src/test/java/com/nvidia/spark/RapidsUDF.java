package com.nvidia.spark;

import ai.rapids.cudf.ColumnVector;

/** A test double. */
@FunctionalInterface
public interface RapidsUDF {
  ColumnVector evaluateColumnar(int numRows, ColumnVector... args);
}
