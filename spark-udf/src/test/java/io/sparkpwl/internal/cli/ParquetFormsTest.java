package io.sparkpwl.internal.cli;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeFalse;

import io.sparkpwl.testing.Slow;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Consumer;
import org.apache.parquet.example.data.Group;
import org.apache.parquet.example.data.simple.SimpleGroup;
import org.apache.parquet.hadoop.ParquetWriter;
import org.apache.parquet.hadoop.example.ExampleParquetWriter;
import org.apache.parquet.io.api.Binary;
import org.apache.parquet.schema.MessageType;
import org.apache.parquet.schema.MessageTypeParser;
import org.apache.spark.package$;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Parquet with the types that pandas and Arrow write, and that Spark alone refuses. */
@Slow
class ParquetFormsTest {
  private static final long NEW_YEAR = 1_704_067_200_123_456_789L;

  @TempDir Path folder;

  @Test
  void restoresWhatItCanAndNamesWhatItLeavesOut() throws IOException {
    write(
        "year=2024/a.parquet",
        """
        optional int64 local (TIMESTAMP(NANOS,false));
        optional group event {
          optional group times (LIST) {
            repeated group list { optional int64 element (TIMESTAMP(NANOS,true)); }
          }
        }
        optional fixed_len_byte_array(16) id (UUID);
        optional int32 clock (TIME(MILLIS,false));
        optional fixed_len_byte_array(12) span (INTERVAL);
        """,
        List.of(
            row -> {
              row.append("local", NEW_YEAR).append("clock", 3_723_500);
              row.append("id", bytes("00112233445566778899aabbccddeeff"));
              row.addGroup("event").addGroup("times").addGroup("list").append("element", -1L);
            },
            row -> {}));
    Run run =
        sql("SELECT local, unix_micros(event.times[0]), event IS NULL, id, clock, year FROM t");
    assertThat(run.result().lines().skip(1))
        .containsExactly(
            "2024-01-01 00:00:00.123456,-1,false,00112233-4455-6677-8899-aabbccddeeff,01:02:03.5,2024",
            ",,true,,,2024");
    assertThat(run.err()).contains("left out column `span`", "microsecond, in `local`, `event`");
    sql("SELECT t.span FROM t").failsWith("`span`", "left out", "INTERVAL");

    Object[] fit = {"kde", "--train", folder, "--bandwidth=1", "--format=csv"};
    assertThat(Run.pwl(fit, "--columns=local").result())
        .startsWith("local,event,id,clock,year,density,");
    Run.pwl(fit, "--columns=span").failsWith("`span`", "left out");
    Run.pwl(fit, "--columns=id").failsWith("`id`", "UUID");

    write("year=2025/a.parquet", "optional int64 local (TIMESTAMP(MICROS,false));", List.of());
    sql("SELECT * FROM t").failsWith("`local`", "MICROS", "NANOS");
    write("year=2023/a.parquet", "optional int64 local (TIMESTAMP(MICROS,false));", List.of());
    write("year=2026/a.parquet", "optional int64 local (TIMESTAMP(NANOS,false));", List.of());
    sql("SELECT * FROM t").failsWith("`local`", "MICROS", "NANOS");
  }

  @Test
  void readsHalfFloats() throws IOException {
    assumeFalse(package$.MODULE$.SPARK_VERSION().startsWith("3."), "Its Parquet has no float16.");
    write(
        "a.parquet",
        "optional fixed_len_byte_array(2) h (FLOAT16);",
        List.of("003e", "00c0", "ff7b", "0100", "00fc", "007e").stream()
            .<Consumer<Group>>map(hex -> row -> row.append("h", bytes(hex)))
            .toList());
    assertThat(sql("SELECT double(h) FROM t").lastColumn())
        .containsExactly(1.5, -2.0, 65504.0, 0x1p-24, Double.NEGATIVE_INFINITY, Double.NaN);
  }

  private Run sql(String query) {
    return Run.pwl(
        "sql",
        query,
        "--table=t=" + folder,
        "--format=csv",
        "--conf=spark.sql.session.timeZone=Asia/Tokyo");
  }

  private static Binary bytes(String hex) {
    return Binary.fromConstantByteArray(HexFormat.of().parseHex(hex));
  }

  @SuppressWarnings("deprecation") // The builder for a Path is the one that Spark 3.5 has too.
  private void write(String name, String fields, List<Consumer<Group>> rows) throws IOException {
    MessageType schema = MessageTypeParser.parseMessageType("message row {" + fields + "}");
    try (ParquetWriter<Group> writer =
        ExampleParquetWriter.builder(new org.apache.hadoop.fs.Path(folder.resolve(name).toUri()))
            .withType(schema)
            .build()) {
      for (Consumer<Group> values : rows) {
        Group row = new SimpleGroup(schema);
        values.accept(row);
        writer.write(row);
      }
    }
  }
}
