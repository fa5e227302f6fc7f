package com.nvidia.spark;

import ai.rapids.cudf.ColumnVector;

public interface RapidsUDF {
  ColumnVector evaluateColumnar(int numRows, ColumnVector... args);
}
