package io.sparkpwl.internal.rapids;

import static org.assertj.core.api.Assertions.assertThat;

import ai.rapids.cudf.Cuda;
import ai.rapids.cudf.Pools;
import io.sparkpwl.internal.shim.Seqs;
import io.sparkpwl.table.Outside;
import io.sparkpwl.table.Table;
import io.sparkpwl.testing.TestSpark;
import java.util.HexFormat;
import java.util.List;
import java.util.stream.Stream;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.catalyst.expressions.ScalaUDF;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;

/** A session whose settings name the plugin. A test that leaks one of cuDF's buffers fails. */
abstract class UnderRapids {
  final SparkSession spark = TestSpark.newSession();

  @BeforeEach
  void switchThePluginOn() {
    spark.sparkContext().conf().set("spark.plugins", "com.nvidia.spark.SQLPlugin");
  }

  @AfterEach
  void switchItOff() {
    spark.sparkContext().conf().remove("spark.plugins");
    Cuda.setDevice(0);
    Pools.beforeFailure = -1;
    int open = Pools.open;
    Pools.open = 0;
    assertThat(open).isZero();
  }

  static List<ScalaUDF> udfs(Expression node) {
    return Stream.concat(
            node instanceof ScalaUDF udf ? Stream.of(udf) : Stream.empty(),
            Seqs.toList(node.children()).stream().flatMap(child -> udfs(child).stream()))
        .toList();
  }

  /** 2 + 4x, on [0, 1]. */
  static String eval(Outside outside) {
    return eval(Table.uniform(0, 1, new double[] {2, 6}), outside);
  }

  static String eval(Table table, Outside outside) {
    return "pwl_eval(x, X'%s')"
        .formatted(HexFormat.of().formatHex(table.withOutside(outside).toBytes()));
  }
}
