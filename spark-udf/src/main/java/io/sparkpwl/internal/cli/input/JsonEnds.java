package io.sparkpwl.internal.cli.input;

import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import io.sparkpwl.internal.cli.input.source.Source;
import java.io.BufferedReader;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.charset.Charset;
import org.apache.commons.lang3.StringUtils;
import org.apache.hadoop.fs.Path;
import org.apache.spark.api.java.function.FilterFunction;
import org.apache.spark.sql.Dataset;

/** Spark reads the first value of a line or a document, and silently ignores what follows it. */
final class JsonEnds {
  private static final String REMEDY =
      " Write one record on each line, as jq -c does, or one array of records, in all parts alike.";

  private JsonEnds() {}

  static void requireOneValueInEachLine(Source source, Dataset<String> lines) {
    for (String line : lines.filter((FilterFunction<String>) JsonEnds::goesOn).takeAsList(1)) {
      throw new IllegalArgumentException(
          "%s has a line with more than one JSON value: '%s'."
                  .formatted(source.name(), StringUtils.abbreviate(line, 200))
              + REMEDY);
    }
  }

  static void requireOneValueInEachFile(Source source, Charset charset) throws IOException {
    for (Path file : source.files()) {
      try (BufferedReader text =
          new BufferedReader(new InputStreamReader(source.open(file), charset))) {
        text.mark(1);
        if (text.read() != '\uFEFF') {
          text.reset();
        }
        try (JsonParser parser = JsonSample.JSON.createParser(text)) {
          if (goesOn(parser)) {
            throw new IllegalArgumentException(
                "%s has more than one JSON value, at line %d."
                        .formatted(source.nameOf(file), parser.currentLocation().getLineNr())
                    + REMEDY);
          }
        }
      }
    }
  }

  private static boolean goesOn(String line) throws IOException {
    // Most lines open no record after closing one, and need no parsing.
    if (line.lastIndexOf('{') < line.indexOf('}')) {
      return false;
    }
    try (JsonParser parser = JsonSample.JSON.createParser(StringUtils.stripEnd(line, ", \t"))) {
      return goesOn(parser);
    }
  }

  private static boolean goesOn(JsonParser parser) throws IOException {
    boolean firstIsSound = false;
    try {
      parser.nextToken();
      parser.skipChildren();
      firstIsSound = true;
      return parser.nextToken() != null;
    } catch (JsonProcessingException e) {
      return firstIsSound; // Spark reports a first value that is not.
    }
  }
}
