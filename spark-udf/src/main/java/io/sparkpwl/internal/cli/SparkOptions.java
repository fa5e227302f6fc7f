package io.sparkpwl.internal.cli;

import io.sparkpwl.PwlExtensions;
import io.sparkpwl.internal.runtime.SparkVersions;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.regex.Pattern;
import org.apache.commons.lang3.math.NumberUtils;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Option;
import scala.Tuple2;

/** The {@code --conf} option, and the Spark that it configures. */
final class SparkOptions {
  private static final String EXTENSIONS = "spark.sql.extensions";
  private static final Pattern TASK_RESOURCE =
      Pattern.compile("spark\\.task\\.resource\\..+\\.amount");

  @Option(
      names = "--conf",
      paramLabel = "KEY=VALUE",
      description = "A Spark setting, such as spark.pwl.tolerance=1e-9. May be repeated.")
  Map<String, String> settings = new LinkedHashMap<>();

  /** A session of the command's own: on spark-submit's cluster, or else embedded. */
  SparkSession start() {
    SparkVersions.requireSupported();
    SparkConf conf = conf();
    // Without it, Spark 3.5 turns a cell that is not a number into NULL.
    conf.setIfMissing("spark.sql.ansi.enabled", "true");

    SparkSession spark = SparkSession.getDefaultSession().getOrElse(() -> create(conf));
    SparkSession own = spark.newSession();
    for (Tuple2<String, String> setting : conf.getAll()) {
      if (setting._1().startsWith("spark.pwl.") || own.conf().isModifiable(setting._1())) {
        own.conf().set(setting._1(), setting._2());
      }
    }
    SparkSession.setActiveSession(own);
    return own;
  }

  /** The file systems' settings, {@code spark.hadoop.*} among them, without starting Spark. */
  Configuration hadoop() {
    return SparkHadoopUtil.get().newConfiguration(conf());
  }

  private SparkConf conf() {
    SparkConf conf = new SparkConf();
    settings.forEach(conf::set);
    return conf;
  }

  static void stopSpark() {
    if (SparkSession.getDefaultSession().isDefined()) {
      SparkSession.getDefaultSession().get().stop();
    }
  }

  private static SparkSession create(SparkConf conf) {
    if (!conf.contains("spark.master")) {
      embed(conf);
    }
    requireSchedulable(conf);
    String others = conf.get(EXTENSIONS, "");
    String ours = PwlExtensions.class.getName();
    if (!others.contains(ours)) {
      conf.set(EXTENSIONS, others.isBlank() ? ours : others + "," + ours);
    }
    conf.setIfMissing("spark.app.name", "pwl");
    // Results reach the driver one partition at a time, and are printed as they come.
    conf.setIfMissing("spark.driver.maxResultSize", "0");
    return SparkSession.builder().config(conf).getOrCreate();
  }

  /** Local mode offers no resource, so a task that asks for one would wait for ever. */
  static void requireSchedulable(SparkConf conf) {
    String master = conf.get("spark.master");
    if (!master.equals("local") && !master.startsWith("local[")) {
      return;
    }
    List<String> asking =
        Arrays.stream(conf.getAll())
            .filter(setting -> TASK_RESOURCE.matcher(setting._1()).matches())
            .filter(setting -> NumberUtils.toDouble(setting._2().strip(), 1) != 0)
            .map(Tuple2::_1)
            .sorted()
            .toList();
    if (!asking.isEmpty()) {
      throw new IllegalArgumentException(
          "Spark's local mode has no resources to give, so with %s no task would ever start."
                  .formatted(String.join(" and ", asking))
              + " Remove that setting, or set it to 0."
              + " To use this machine's GPU, add --conf spark.pwl.backend=gpu.");
    }
  }

  private static void embed(SparkConf conf) {
    int cores = Runtime.getRuntime().availableProcessors();
    Path warehouse = Path.of(System.getProperty("java.io.tmpdir"), "pwl-" + UUID.randomUUID());
    conf.setMaster("local[*]")
        .setIfMissing("spark.driver.host", "127.0.0.1")
        .setIfMissing("spark.ui.enabled", "false")
        .setIfMissing("spark.sql.shuffle.partitions", String.valueOf(4 * cores))
        .setIfMissing("spark.sql.warehouse.dir", warehouse.toString());
  }
}
