package io.sparkpwl.ml;

import static org.apache.spark.sql.types.DataTypes.BinaryType;
import static org.apache.spark.sql.types.DataTypes.BooleanType;
import static org.apache.spark.sql.types.DataTypes.DoubleType;
import static org.apache.spark.sql.types.DataTypes.IntegerType;
import static org.apache.spark.sql.types.DataTypes.LongType;
import static org.apache.spark.sql.types.DataTypes.StringType;
import static org.apache.spark.sql.types.DataTypes.createArrayType;

import io.sparkpwl.internal.picture.PictureOptions;
import io.sparkpwl.internal.request.ModelRequest;
import java.util.List;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.RowFactory;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.StructType;

/** A model's answers to requests. One that is no DataFrame is the one cell of a local frame. */
record Answers(KernelDensityModel model, SparkSession spark) {
  Dataset<Row> to(ModelRequest request) {
    return switch (request.method()) {
      case "algorithm" -> cell(StringType, model.algorithm());
      case "fittedBandwidth" -> cell(createArrayType(DoubleType), model.fittedBandwidth());
      case "numRows" -> cell(LongType, model.numRows());
      case "numLeftOut" -> cell(LongType, model.numLeftOut());
      case "numGroups" -> cell(IntegerType, model.numGroups());
      case "skippedGroups" -> cell(createArrayType(StringType), model.skippedGroups());
      case "isDistributed" -> cell(BooleanType, model.isDistributed());
      case "quantile" -> cell(DoubleType, model.quantile(request.number(0)));
      case "level" -> cell(DoubleType, model.level(request.number(0)));
      case "toBytes" -> cell(BinaryType, model.toBytes());
      case "plot" -> cell(StringType, model.picture(spark, PictureOptions.in(request)).toJson());
      case "summary" -> model.summary();
      case "quantileByGroup" -> model.quantileByGroup(request.number(0));
      case "levelByGroup" -> model.levelByGroup(request.number(0));
      case "sample" -> model.sample(request.int64(0), request.int64(1));
      case "grid" -> model.grid(request.int32(0));
      case "register" -> done(() -> model.register(spark, request.text(0)));
      case "registerLog" -> done(() -> model.registerLog(spark, request.text(0)));
      case "unpersist" -> done(model::unpersist);
      default -> throw request.notUnderstood();
    };
  }

  private Dataset<Row> done(Runnable action) {
    action.run();
    return cell(BooleanType, true);
  }

  private Dataset<Row> cell(DataType type, Object value) {
    return spark.createDataFrame(
        List.of(RowFactory.create(new Object[] {value})), new StructType().add("answer", type));
  }
}
