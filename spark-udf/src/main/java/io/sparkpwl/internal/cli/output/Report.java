package io.sparkpwl.internal.cli.output;

import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Named figures, for people or as one JSON object. */
public final class Report {
  public enum Format {
    TABLE,
    JSON
  }

  private final Map<String, @Nullable Object> figures = new LinkedHashMap<>();

  public Report add(String name, @Nullable Object value) {
    figures.put(name, value);
    return this;
  }

  public void print(Format format, PrintWriter out) throws IOException {
    if (format == Format.JSON) {
      out.println(new ObjectMapper().writerWithDefaultPrettyPrinter().writeValueAsString(figures));
    } else {
      int width = figures.keySet().stream().mapToInt(String::length).max().orElse(0);
      figures.forEach(
          (name, value) -> out.println(name + " ".repeat(width - name.length() + 2) + value));
    }
  }
}
