package io.sparkpwl.internal.ml;

import java.io.Serializable;
import java.lang.reflect.InvocationHandler;
import java.lang.reflect.Method;
import java.lang.reflect.Proxy;
import java.util.Arrays;
import org.apache.spark.ml.linalg.Vector;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.UDFRegistration;
import org.apache.spark.sql.api.java.UDF1;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/** A model as a SQL function of its group, if it has groups, and then its columns or its vector. */
record DensityFunction(String name, PointScorer scorer, Inputs inputs, int dimensions, boolean log)
    implements InvocationHandler, Serializable {
  private static final int MOST_ARGUMENTS = 22;

  /** Spark has an interface and a method for each number of arguments, hence the reflection. */
  void register(SparkSession spark) {
    int arguments = firstCoordinate() + inputs.names().size();
    if (arguments > MOST_ARGUMENTS) {
      throw new IllegalArgumentException(
          "A SQL function takes up to %d arguments, not %d. Give the point as featuresCol."
              .formatted(MOST_ARGUMENTS, arguments));
    }
    try {
      Class<?> type = Class.forName(UDF1.class.getPackageName() + ".UDF" + arguments);
      Object udf = Proxy.newProxyInstance(type.getClassLoader(), new Class<?>[] {type}, this);
      UDFRegistration.class
          .getMethod("register", String.class, type, DataType.class)
          .invoke(spark.udf(), name, udf, DataTypes.DoubleType);
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Spark did not register the function " + name, e);
    }
  }

  private int firstCoordinate() {
    return inputs.groupCol() == null ? 0 : 1;
  }

  @Override
  public @Nullable Object invoke(Object proxy, Method method, Object[] arguments)
      throws ReflectiveOperationException {
    if (method.getDeclaringClass() == Object.class) {
      return method.invoke(this, arguments);
    }
    double[] point = point(arguments);
    inputs.requireLength(point.length, dimensions);
    Double logDensity = scorer.logDensity(firstCoordinate() == 0 ? null : arguments[0], point);
    return log || logDensity == null ? logDensity : Double.valueOf(Math.exp(logDensity));
  }

  private double[] point(Object[] arguments) {
    Object first = arguments[firstCoordinate()];
    if (!inputs.vector()) {
      return Arrays.stream(arguments).skip(firstCoordinate()).mapToDouble(this::number).toArray();
    }
    if (first instanceof Vector vector) {
      return vector.toArray();
    }
    if (first instanceof scala.collection.Seq<?> array) {
      double[] point = new double[array.size()];
      Arrays.setAll(point, k -> number(array.apply(k)));
      return point;
    }
    if (first != null) {
      throw notA("a vector or an array", first);
    }
    double[] missing = new double[dimensions];
    Arrays.fill(missing, Double.NaN);
    return missing;
  }

  private double number(@Nullable Object value) {
    if (value != null && !(value instanceof Number)) {
      throw notA("numbers", value);
    }
    return value == null ? Double.NaN : ((Number) value).doubleValue();
  }

  private IllegalArgumentException notA(String expected, Object value) {
    return new IllegalArgumentException(
        "%s takes %s for %s, but was given '%s'. Cast the argument."
            .formatted(name, expected, inputs.describeAll(), value));
  }
}
