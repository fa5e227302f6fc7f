package io.sparkpwl.internal.cli.input.text;

import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/**
 * How a CSV file was saved.
 *
 * @param options for Spark's parser: separator, quoting, encoding and the user's own
 * @param titleRows the rows above the table, not counting blank ones
 * @param header the header's cells, or none if the table starts with its data
 * @param width the number of cells in a data row
 */
record CsvForm(Map<String, String> options, int titleRows, List<String> header, int width)
    implements Serializable {
  String separator() {
    return options.getOrDefault("sep", ",");
  }

  CsvForm withCellsSpanningLines() {
    Map<String, String> changed = new HashMap<>(options);
    changed.put("multiLine", "true");
    return new CsvForm(changed, titleRows, header, width);
  }
}
