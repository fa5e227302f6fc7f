package io.sparkpwl.internal.cli.input.source;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** The user's {@code --read-option} values. Keys ignore case, as Spark's do. */
public final class Overrides {
  /** Options that this package acts on itself, and so keeps from Spark. */
  private static final List<String> OWN =
      List.of(
          "decimal",
          "skipRows",
          "header",
          "nullValue",
          "inferSchema",
          "mode",
          "skipFooter",
          "dateOrder",
          "negatives");

  private final Map<String, String> values = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);

  public Overrides(Map<String, String> options) {
    values.putAll(options);
    values.computeIfAbsent("sep", key -> values.get("delimiter"));
    values.computeIfAbsent("encoding", key -> values.get("charset"));
  }

  public Optional<String> get(String key) {
    return Optional.ofNullable(values.get(key));
  }

  /** The one of {@code choices} that was given for {@code key}, if any was. */
  public Optional<String> choice(String key, String... choices) {
    return get(key)
        .map(
            value ->
                Arrays.stream(choices)
                    .filter(value::equalsIgnoreCase)
                    .findFirst()
                    .orElseThrow(() -> invalid(key, "'" + String.join("' or '", choices) + "'")));
  }

  public Optional<Boolean> flag(String key) {
    return choice(key, "true", "false").map(Boolean::parseBoolean);
  }

  public Optional<Integer> count(String key) {
    if (get(key).isPresent() && !get(key).get().matches("\\d{1,9}")) {
      throw invalid(key, "a whole number");
    }
    return get(key).map(Integer::valueOf);
  }

  /** Spark's name for what happens to a row that cannot be parsed. */
  public String mode() {
    return choice("mode", "FAILFAST", "PERMISSIVE", "DROPMALFORMED").orElse("FAILFAST");
  }

  public Map<String, String> forSpark() {
    Map<String, String> options = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
    options.putAll(values);
    OWN.forEach(options::remove);
    return options;
  }

  public IllegalArgumentException invalid(String key, String expected) {
    return new IllegalArgumentException(
        "--read-option %s must be %s, not '%s'.".formatted(key, expected, values.get(key)));
  }
}
