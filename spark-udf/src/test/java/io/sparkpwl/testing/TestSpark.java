package io.sparkpwl.testing;

import java.nio.file.Path;
import java.util.UUID;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.GenericInternalRow;

/** One local Spark for a whole test JVM, since starting it costs more than most tests. */
public final class TestSpark {
  private TestSpark() {}

  /** A new active session with the extension, its own settings and its own temporary objects. */
  public static SparkSession newSession() {
    SparkSession session = builder().getOrCreate().newSession();
    SparkSession.setActiveSession(session);
    return session;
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
