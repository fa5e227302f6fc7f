package io.sparkpwl.internal.save;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.fasterxml.jackson.databind.node.ObjectNode;
import io.sparkpwl.internal.runtime.SparkVersions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.List;
import org.apache.hadoop.conf.Configuration;
import org.apache.hadoop.fs.ChecksumFileSystem;
import org.apache.hadoop.fs.FileSystem;
import org.apache.hadoop.fs.Path;
import org.apache.spark.ml.param.Param;
import org.apache.spark.ml.param.Params;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;

/**
 * A saved estimator's or model's {@code metadata/part-00000}: one line of JSON in Spark ML's
 * layout, so that pipelines load it, with our {@code formatVersion} added.
 *
 * <p>Version 2 is version 1 with {@code groupCols}, which an earlier release would pass over.
 * Version 3 adds geometries and columns of times. A stage is written in the oldest that holds it.
 */
public final class SavedStage {
  private static final int NEWEST_VERSION = 3;
  private static final String FILE = "metadata/part-00000";
  static final ObjectMapper JSON = new ObjectMapper();

  final SparkSession spark;
  final Path path;
  final JsonNode metadata;

  private SavedStage(SparkSession spark, Path path, JsonNode metadata) {
    this.spark = spark;
    this.path = path;
    this.metadata = metadata;
  }

  static ObjectNode describe(SparkSession spark, Params stage) {
    ObjectNode metadata =
        JSON.createObjectNode()
            .put("class", stage.getClass().getName())
            .put("timestamp", System.currentTimeMillis())
            .put("sparkVersion", spark.version())
            .put("uid", stage.uid())
            .put("formatVersion", versionOf(stage));
    ObjectNode set = metadata.putObject("paramMap");
    ObjectNode defaults = metadata.putObject("defaultParamMap");
    for (Param<?> each : stage.params()) {
      Param<Object> param = stage.getParam(each.name());
      if (stage.isSet(param)) {
        set.set(param.name(), parse(param.jsonEncode(stage.get(param).get())));
      }
      if (stage.hasDefault(param)) {
        defaults.set(param.name(), parse(param.jsonEncode(stage.getDefault(param).get())));
      }
    }
    return metadata;
  }

  private static int versionOf(Params stage) {
    for (String name :
        List.of("lowerBounds", "upperBounds", "periods", "geographic", "covariance")) {
      Param<Object> param = stage.getParam(name);
      if (stage.isSet(param) && !stage.get(param).equals(stage.getDefault(param))) {
        return 3;
      }
    }
    return stage.isSet(stage.getParam("groupCols")) ? 2 : 1;
  }

  private static JsonNode parse(String json) {
    try {
      return JSON.readTree(json);
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  static void write(SparkSession spark, Path path, JsonNode metadata) {
    try (OutputStream out = files(spark, path).create(new Path(path, FILE))) {
      out.write(JSON.writeValueAsBytes(metadata));
      out.write('\n');
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  /** Reads the metadata at {@code path}, which must be that of a {@code type} we can read. */
  static SavedStage read(SparkSession spark, String path, Class<?> type) {
    SparkVersions.requireSupported();
    Path folder = new Path(path);
    JsonNode metadata;
    try {
      FileSystem files = files(spark, folder);
      if (!files.exists(new Path(folder, FILE))) {
        throw new IllegalArgumentException(
            "There is no saved %s at %s: %s is missing. Check the path, or save it again."
                .formatted(type.getSimpleName(), path, FILE));
      }
      try (InputStream in = files.open(new Path(folder, FILE))) {
        metadata = JSON.readTree(in);
      }
    } catch (IOException e) {
      throw damaged(folder, "its metadata is truncated or unreadable", e);
    }
    SavedStage saved = new SavedStage(spark, folder, metadata);
    String found = saved.field("class").asText();
    if (!found.equals(type.getName())) {
      throw new IllegalArgumentException(
          "%s holds a %s, not a %s. Load it with that class."
              .formatted(path, found, type.getName()));
    }
    if (saved.field("formatVersion").asLong() > NEWEST_VERSION) {
      throw new IllegalArgumentException(
          "%s has format version %s, and this release reads up to version %d. Upgrade to a newer spark-pwl."
              .formatted(path, saved.field("formatVersion"), NEWEST_VERSION));
    }
    return saved;
  }

  public String uid() {
    return field("uid").asText();
  }

  /** Gives {@code stage} the saved params, and the defaults that it was saved with. */
  public <T extends Params> T restore(T stage) {
    for (Param<?> each : stage.params()) {
      Param<Object> param = stage.getParam(each.name());
      JsonNode fallback = field("defaultParamMap").get(param.name());
      if (fallback != null) {
        stage.setDefault(param, param.jsonDecode(fallback.toString()));
      }
      JsonNode value = field("paramMap").get(param.name());
      if (value != null) {
        stage.set(param, param.jsonDecode(value.toString()));
      }
    }
    return stage;
  }

  JsonNode field(String name) {
    JsonNode value = metadata.get(name);
    if (value == null) {
      throw damaged(path, "its metadata lacks '" + name + "'", null);
    }
    return value;
  }

  static IllegalArgumentException damaged(Path path, String how, @Nullable Exception cause) {
    return new IllegalArgumentException(
        "The saved model at %s is damaged: %s. Restore it from a copy, or fit it again."
            .formatted(path, how),
        cause);
  }

  static Configuration hadoop(SparkSession spark) {
    return spark.sessionState().newHadoopConf();
  }

  /** Without Hadoop's side files, which would turn a newer version's error into a checksum's. */
  private static FileSystem files(SparkSession spark, Path path) throws IOException {
    FileSystem files = path.getFileSystem(hadoop(spark));
    return files instanceof ChecksumFileSystem checked ? checked.getRawFileSystem() : files;
  }
}
