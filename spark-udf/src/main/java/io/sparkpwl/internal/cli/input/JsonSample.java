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

/**
 * How a JSON file starts.
 *
 * @param spansLines whether its first value does, so that it is one document and not JSON Lines
 * @param keys those of its records as they first appear, where Spark would sort them
 */
record JsonSample(boolean spansLines, List<String> keys) {
  private static final Pattern START =
      Pattern.compile("\\s*+(\\[\\s*+)?\\{\\s*+(}|\"([^\"\\\\]|\\\\.)*+\"\\s*+:)");
  private static final Pattern NAME = Pattern.compile("(?i)\\.(jsonl?|ndjson)(\\.\\w+)?$");
  private static final Pattern RECORD_LINE = Pattern.compile("(?m)^\\h*+[\\[{]");

  /** As lenient as Spark's parser. */
  static final JsonFactory JSON =
      JsonFactory.builder()
          .enable(JsonReadFeature.ALLOW_NON_NUMERIC_NUMBERS, JsonReadFeature.ALLOW_SINGLE_QUOTES)
          .build();

  static boolean isJson(String name, String text) {
    return START.matcher(text).lookingAt()
        || (NAME.matcher(name).find() && RECORD_LINE.matcher(text).find());
  }

  static JsonSample of(String text) throws IOException {
    Set<String> keys = new LinkedHashSet<>();
    int recordDepth = text.stripLeading().startsWith("[") ? 2 : 1;
    int values = 0;
    int depth = 0;
    int firstLine = 0;
    boolean spansLines = false;
    try (JsonParser parser = JSON.createParser(text)) {
      for (JsonToken token; (token = parser.nextToken()) != null; ) {
        int line = parser.currentTokenLocation().getLineNr();
        if (depth == 0 && values++ == 0) {
          firstLine = line;
        }
        spansLines |= values == 1 && line > firstLine;
        if (token == JsonToken.FIELD_NAME && depth == recordDepth) {
          keys.add(parser.currentName());
        }
        depth += token.isStructStart() ? 1 : token.isStructEnd() ? -1 : 0;
      }
    } catch (JsonProcessingException e) {
      // The sample's end, or a bad line, which Spark will report.
    }
    return new JsonSample(spansLines, List.copyOf(keys));
  }
}
