package io.sparkpwl.internal.kdesql;

import io.sparkpwl.internal.density.sketch.TooLarge;
import io.sparkpwl.internal.model.KdeSettings;
import java.util.Locale;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Words a mistake for the SQL function in which it was made. */
final class Errors {
  /** The estimator's params in a message, but not a column's quoted name. */
  private static final Pattern PARAM =
      Pattern.compile("(?<!')\\b(lower|upper|bandwidth|weight)(Bounds|Rule|Type)\\b");

  private Errors() {}

  static <T extends @Nullable Object> T inSql(String function, long limit, Supplier<T> work) {
    try {
      return work.get();
    } catch (IllegalArgumentException | TooLarge e) {
      throw inSql(function, e, limit);
    }
  }

  static IllegalArgumentException inSql(String function, RuntimeException mistake, long limit) {
    String message =
        mistake instanceof TooLarge
            ? "The model has over %d bytes of samples, which is %s. Raise that setting, or fit with the KernelDensity estimator, which takes any number of rows."
                .formatted(limit, KdeSettings.BROADCAST_SIZE)
            : withSqlNames(mistake);
    return new IllegalArgumentException(function + ": " + message);
  }

  static String withSqlNames(RuntimeException mistake) {
    return PARAM
        .matcher(String.valueOf(mistake.getMessage()))
        .replaceAll(name -> name.group(1) + "_" + name.group(2).toLowerCase(Locale.ROOT));
  }
}
