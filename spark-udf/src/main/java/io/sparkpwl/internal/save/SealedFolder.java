package io.sparkpwl.internal.save;

import static org.apache.spark.sql.functions.col;
import static org.apache.spark.sql.functions.expr;

import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.io.UncheckedIOException;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataTypes;
import org.apache.spark.sql.types.StructType;
import org.jspecify.annotations.Nullable;

/**
 * A Parquet folder of a saved model. The metadata has its number of rows and the XOR of their
 * xxhash64.
 *
 * @param columns those that follow the group's {@code key}, which is a string
 */
record SealedFolder(String name, String columns) {
  private record Seal(long rows, long hash) {
    static Seal of(Dataset<Row> rows) {
      Row seal = rows.select(expr("count(1)"), expr("coalesce(bit_xor(xxhash64(*)), 0L)")).first();
      return new Seal(seal.getLong(0), seal.getLong(1));
    }
  }

  /** Writes rows whose key is given as bytes, and checks that what is there now is all of them. */
  void write(SparkSession spark, JavaRDD<Row> rows, Path model, ObjectNode metadata) {
    Dataset<Row> written =
        spark
            .createDataFrame(rows, StructType.fromDDL("key binary, " + columns))
            .withColumn("key", col("key").cast(DataTypes.StringType));
    written.write().parquet(new Path(model, name).toString());
    Seal seal = Seal.of(written);
    Seal found;
    try {
      found = Seal.of(read(spark, model));
    } catch (Exception e) { // Spark throws checked exceptions that it does not declare.
      throw notWhole(model, e);
    }
    if (!found.equals(seal)) {
      throw notWhole(model, null);
    }
    metadata.put(name + "Rows", seal.rows).put(name + "Hash", seal.hash);
  }

  private UncheckedIOException notWhole(Path model, @Nullable Exception cause) {
    return new UncheckedIOException(
        new IOException(
            ("The model was not saved, and nothing was replaced: %s/ under %s does not read back as"
                    + " it was written. Save to a path that the driver and all executors share.")
                .formatted(name, model.getParent()),
            cause));
  }

  Dataset<Row> readChecked(SavedStage saved) {
    Dataset<Row> rows;
    Seal found;
    try {
      rows = read(saved.spark, saved.path);
      found = Seal.of(rows);
    } catch (Exception e) { // As above.
      throw SavedStage.damaged(saved.path, name + "/ is missing, truncated or unreadable", e);
    }
    if (!found.equals(
        new Seal(saved.field(name + "Rows").asLong(), saved.field(name + "Hash").asLong()))) {
      throw SavedStage.damaged(saved.path, name + "/ is truncated or altered", null);
    }
    return rows;
  }

  private Dataset<Row> read(SparkSession spark, Path model) {
    String literal = new Path(model, name).toString().replaceAll("[{}\\[\\]*?\\\\]", "\\\\$0");
    return spark.read().schema("key string, " + columns).parquet(literal);
  }
}
