package io.sparkpwl.internal.request;

import static org.apache.spark.sql.functions.col;

import java.util.List;
import java.util.Optional;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.plans.logical.Project;
import org.apache.spark.sql.catalyst.plans.logical.Range;
import org.apache.spark.sql.types.Metadata;
import org.apache.spark.sql.types.MetadataBuilder;
import org.apache.spark.sql.types.StructField;

/**
 * A call of a model's method, as a DataFrame for its {@code transform}: Spark Connect lets nothing
 * else reach a third-party model. The frame is an empty range, whose one column has the words in
 * its metadata. {@code _requests.py} makes the same.
 *
 * @param words the method's name, and then its arguments
 */
public record ModelRequest(List<String> words) {
  private static final String NAME = "internal_pwl_request";

  /** The request that a frame is, if it is one. */
  public static Optional<ModelRequest> in(Dataset<?> frame) {
    StructField[] fields = frame.schema().fields();
    // Files and tables keep metadata too, and scoring one must never add a function.
    boolean isRequest =
        fields.length == 1
            && fields[0].metadata().contains(NAME)
            && frame.queryExecution().analyzed() instanceof Project project
            && project.child() instanceof Range;
    return isRequest
        ? Optional.of(new ModelRequest(List.of(fields[0].metadata().getStringArray(NAME))))
        : Optional.empty();
  }

  public Dataset<Row> toFrame(SparkSession spark) {
    Metadata metadata =
        new MetadataBuilder().putStringArray(NAME, words.toArray(String[]::new)).build();
    return spark.range(0).select(col("id").as(NAME, metadata));
  }

  public String method() {
    return words.get(0);
  }

  public List<String> arguments() {
    return words.subList(1, words.size());
  }

  public String text(int argument) {
    if (argument >= arguments().size()) {
      throw notUnderstood();
    }
    return arguments().get(argument);
  }

  public double number(int argument) {
    return Double.parseDouble(text(argument));
  }

  public long int64(int argument) {
    try {
      return Long.parseLong(text(argument));
    } catch (NumberFormatException e) {
      throw tooLarge(argument, Long.SIZE);
    }
  }

  public int int32(int argument) {
    long value = int64(argument);
    if (value != (int) value) {
      throw tooLarge(argument, Integer.SIZE);
    }
    return (int) value;
  }

  private IllegalArgumentException tooLarge(int argument, int bits) {
    return new IllegalArgumentException(
        "%s takes an integer of %d bits, but was given %s."
            .formatted(method(), bits, text(argument)));
  }

  public UnsupportedOperationException notUnderstood() {
    return new UnsupportedOperationException(
        "This spark-pwl jar cannot answer '%s'. Give Spark the jar of the Python package's release."
            .formatted(method()));
  }
}
