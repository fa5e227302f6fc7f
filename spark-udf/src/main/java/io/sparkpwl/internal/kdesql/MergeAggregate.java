package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.density.sketch.Model;
import io.sparkpwl.internal.density.sketch.ModelBytes;
import io.sparkpwl.internal.density.sketch.ModelUnion;
import io.sparkpwl.internal.expressions.JavaAggregate;
import io.sparkpwl.internal.model.KdeSettings;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.apache.spark.sql.catalyst.InternalRow;
import org.apache.spark.sql.catalyst.expressions.Expression;
import org.apache.spark.sql.types.DataType;
import org.apache.spark.sql.types.DataTypes;
import org.jspecify.annotations.Nullable;

/**
 * {@code pwl_kde_merge_agg}. Its state, as bytes, is itself a model.
 *
 * @param limit the broadcast size
 */
record MergeAggregate(long limit) implements JavaAggregate.Spec {
  static final String NAME = "pwl_kde_merge_agg";

  @Override
  public String name() {
    return NAME;
  }

  @Override
  public List<DataType> argumentTypes() {
    return List.of(DataTypes.BinaryType);
  }

  @Override
  public JavaAggregate.State newState() {
    return new Models();
  }

  private final class Models implements JavaAggregate.State {
    private @Nullable ModelUnion union;

    @Override
    public void add(List<Expression> arguments, InternalRow row) {
      if (arguments.get(0).eval(row) instanceof byte[] bytes) {
        add(() -> ModelBytes.read(bytes, limit));
      }
    }

    private void add(Supplier<Model> source) {
      union =
          Errors.inSql(
              NAME,
              limit,
              () -> {
                Model model = source.get();
                long most =
                    limit / KdeSettings.bytesOf(1, model.density().fit().spec().dimensions());
                return union == null ? new ModelUnion(model, most) : union.add(model);
              });
    }

    @Override
    public void merge(JavaAggregate.State other) {
      ModelUnion more = ((Models) other).union;
      if (union == null) {
        union = more;
      } else if (more != null) {
        add(more::toModel);
      }
    }

    @Override
    public byte @Nullable [] result() {
      return union == null ? null : ModelBytes.of(Errors.inSql(NAME, limit, union::toModel));
    }

    @Override
    public byte[] toBytes() {
      return Objects.requireNonNullElse(result(), new byte[0]);
    }

    @Override
    public void restore(byte[] bytes) {
      if (bytes.length > 0) {
        add(() -> ModelBytes.read(bytes, limit));
      }
    }
  }
}
