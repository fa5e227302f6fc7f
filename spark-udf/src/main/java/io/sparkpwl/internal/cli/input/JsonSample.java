package io.sparkpwl.internal.cli.input;

import com.fasterxml.jackson.core.JsonFactory;
import com.fasterxml.jackson.core.JsonParser;
import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.core.JsonToken;
import com.fasterxml.jackson.core.json.JsonReadFeature;
import java.io.IOException;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * How a JSON file starts.
 *
 * @param spansLines whether its first value does, so that it is one document and not JSON Lines
 * @param keys those of its records as they first appear, where Spark would sort them
 */
record JsonSample(boolean spansLines, boolean hasSeveralValues, List<String> keys) {
  private static final Pattern START =
      Pattern.compile("\\s*+(\\[\\s*+)?\\{\\s*+(}|\"([^\"\\\\]|\\\\.)*+\"\\s*+:)");
  private static final Pattern NAME = Pattern.compile("(?i)\\.(jsonl?|ndjson)(\\.\\w+)?$");
  private static final JsonFactory JSON =
      JsonFactory.builder().enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS).build();

  static boolean isJson(String name, String text) {
    return START.matcher(text).lookingAt()
        || (NAME.matcher(name).find() && StringUtils.startsWithAny(text.stripLeading(), "[", "{"));
  }

  /** Throws where Spark would read one value and ignore those after it. */
  static JsonSample of(String name, String text) throws IOException {
    Set<String> keys = new LinkedHashSet<>();
    int recordDepth = text.stripLeading().startsWith("[") ? 2 : 1;
    int values = 0;
    int depth = 0;
    int firstLine = 0;
    int lastEnd = 0;
    boolean spansLines = false;
    try (JsonParser parser = JSON.createParser(text)) {
      for (JsonToken token; (token = parser.nextToken()) != null; ) {
        int line = parser.currentTokenLocation().getLineNr();
        if (depth == 0 && (line == lastEnd || spansLines)) {
          throw new IllegalArgumentException(
              "%s has a second JSON value at line %d. Write one record on each line, as jq -c does,"
                      .formatted(name, line)
                  + " or one array of records.");
        }
        if (depth == 0 && values++ == 0) {
          firstLine = line;
        }
        spansLines |= values == 1 && line > firstLine;
        if (token == JsonToken.FIELD_NAME && depth == recordDepth) {
          keys.add(parser.currentName());
        }
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
        lastEnd = line;
      }
    } catch (JsonProcessingException e) {
      // The sample's end, or a bad line, which Spark will report.
    }
    return new JsonSample(spansLines, values > 1, List.copyOf(keys));
  }
}
