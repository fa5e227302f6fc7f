package io.sparkpwl.internal.cli;

import io.sparkpwl.PwlExtensions;
import io.sparkpwl.internal.runtime.SparkVersions;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.UUID;
import org.apache.hadoop.conf.Configuration;
import org.apache.spark.SparkConf;
import org.apache.spark.deploy.SparkHadoopUtil;
import org.apache.spark.sql.SparkSession;
import picocli.CommandLine.Option;
import scala.Tuple2;

/** The {@code --conf} option, and the Spark that it configures. */
final class SparkOptions {
  private static final String EXTENSIONS = "spark.sql.extensions";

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
