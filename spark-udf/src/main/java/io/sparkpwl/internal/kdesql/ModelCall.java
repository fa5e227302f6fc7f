package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.backend.Backend;
import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.density.sketch.TooLarge;
import io.sparkpwl.internal.expressions.JavaCall;
import io.sparkpwl.internal.runtime.TaskBackend;
import io.sparkpwl.internal.shim.Seqs;
import java.io.Serializable;
import java.util.List;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * A function of a model, and perhaps of one more argument.
 *
 * @param limit the broadcast size
 */
record ModelCall(String name, Question question, long limit) implements JavaCall.Spec {
  /** What is asked of the model. Equal by value. */
  interface Question extends Serializable {
    /** That of the second argument, if there is one. */
    List<DataType> argumentTypes();

    DataType resultType();

    @Nullable Object answer(Model model, Object argument, Backend backend);
  }

  Expression on(Expression... arguments) {
    return new JavaCall(Seqs.of(List.of(arguments)), this);
  }

  @Override
  public List<DataType> argumentTypes() {
    return Stream.concat(Stream.of(DataTypes.BinaryType), question.argumentTypes().stream())
        .toList();
  }

  @Override
  public DataType resultType() {
    return question.resultType();
  }

  @Override
  public BiFunction<Object, Object, @Nullable Object> newEvaluator() {
    DecodedModels models = new DecodedModels(limit);
    Backend backend = TaskBackend.onCpu();
    return (bytes, argument) -> {
      try {
        return question.answer(models.get((byte[]) bytes), argument, backend);
      } catch (IllegalArgumentException | TooLarge e) {
        throw Errors.inSql(name, e, limit);
      }
    };
  }
}
