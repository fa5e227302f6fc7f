package io.sparkpwl.testing;

import io.sparkpwl.internal.shim.Seqs;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Comparator;
import java.util.Map;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.SparkSessionExtensions;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;
import scala.Option;

/** One local Spark for a whole test JVM, since starting it costs more than most tests. */
public final class TestSpark {
  private TestSpark() {}

  /** A new active session with the extension, its own settings and its own temporary objects. */
  public static SparkSession newSession() {
    SparkSession session = builder().getOrCreate().newSession();
    SparkSession.setActiveSession(session);
    return session;
  }

  /** A new session on the same Spark, which has no extension. */
  public static SparkSession sessionWithoutExtension() throws ReflectiveOperationException {
    SparkSession spark = builder().getOrCreate();
    // The class that implements a session, and its last parameter, differ between Sparks.
    Object[] parts = {
      spark.sparkContext(),
      Option.empty(),
      Option.empty(),
      new SparkSessionExtensions(),
      Seqs.mapOf(Map.of()),
      Seqs.mapOf(Map.of())
    };
    var fullest =
        Arrays.stream(spark.getClass().getDeclaredConstructors())
            .max(Comparator.comparingInt(c -> c.getParameterCount()))
            .orElseThrow();
    fullest.setAccessible(true);
    return (SparkSession) fullest.newInstance(Arrays.copyOf(parts, fullest.getParameterCount()));
  }

  private static SparkSession.Builder builder() {
    Path warehouse = Path.of("target", "warehouse", UUID.randomUUID().toString());
    return SparkSession.builder()
        .master("local[2]")
        .config("spark.ui.enabled", "false")
        .config("spark.sql.extensions", "io.sparkpwl.PwlExtensions")
        .config("spark.sql.warehouse.dir", warehouse.toAbsolutePath().toString())
        .config("spark.sql.shuffle.partitions", "2")
        .config("spark.sql.codegen.fallback", "false")
        .config("spark.serializer", "org.apache.spark.serializer.KryoSerializer")
        // Spark itself needs this one, for a SELECT without FROM.
        .config("spark.kryo.classesToRegister", GenericInternalRow.class.getName())
        .config("spark.kryo.registrationRequired", "true");
  }
}
