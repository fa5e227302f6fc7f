package io.sparkpwl.internal.cli;

import io.sparkpwl.internal.cli.input.ColumnUses;
import io.sparkpwl.internal.cli.input.InputFiles;
import io.sparkpwl.internal.cli.input.columns.InputTable;
import io.sparkpwl.internal.cli.output.StagedOutputs;
import java.io.IOException;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import org.apache.spark.sql.AnalysisException;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.catalyst.util.QuotingUtils;
import picocli.CommandLine.Command;
import picocli.CommandLine.ExitCode;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

@Command(name = "sql", description = "Run a Spark SQL query on CSV, text, JSON or Parquet files.")
final class SqlCommand implements Callable<Integer> {
  @Parameters(paramLabel = "QUERY", description = "Spark SQL, with the pwl_* functions.")
  String query = "";

  @Option(
      names = "--table",
      paramLabel = "NAME=PATH",
      description = "A file, folder or pattern to query as NAME. May be repeated.")
  Map<String, String> tables = new LinkedHashMap<>();

  @Option(
      names = "--bind",
      paramLabel = "NAME=FILE",
      description = "Gives :NAME the bytes of a saved table, as in pwl_eval(x, :NAME).")
  Map<String, String> bindings = new LinkedHashMap<>();

  @Mixin SparkOptions sparkOptions = new SparkOptions();
  @Mixin ReadOptions readOptions = new ReadOptions();
  @Mixin ResultOptions results = new ResultOptions();
  @Mixin Console console = new Console();

  @Override
  public Integer call() throws IOException, AnalysisException {
    SparkSession spark = sparkOptions.start();
    InputFiles files = new InputFiles(spark, readOptions.values, console::warn);
    try (StagedOutputs outputs = results.reserve(spark.sessionState().newHadoopConf())) {
      List<InputTable> inputs = new ArrayList<>();
      for (Map.Entry<String, String> table : tables.entrySet()) {
        InputTable input = files.read(table.getValue());
        input.rows().createTempView(QuotingUtils.quoteIdentifier(table.getKey()));
        inputs.add(input);
      }
      Map<String, Object> arguments = new LinkedHashMap<>();
      for (Map.Entry<String, String> binding : bindings.entrySet()) {
        arguments.put(binding.getKey(), files.readBytes(binding.getValue()));
      }

      Dataset<Row> rows;
      try {
        rows = spark.sql(query, arguments);
      } catch (Exception failure) { // Spark throws checked exceptions undeclared.
        if (failure instanceof AnalysisException unresolved) {
          ColumnUses.explainUnresolved(unresolved, inputs);
        }
        throw failure;
      }
      ColumnUses misuse = new ColumnUses(rows, inputs);
      misuse.requireSettledDates();
      misuse.warnings().forEach(console::warn);
      try {
        results.write(rows, outputs, console);
      } catch (Exception failure) { // Spark throws checked exceptions undeclared.
        misuse.explain(failure);
        throw failure;
      }
      outputs.commit();
    }
    return ExitCode.OK;
  }
}
