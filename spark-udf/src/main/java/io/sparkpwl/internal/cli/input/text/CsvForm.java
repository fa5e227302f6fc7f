package io.sparkpwl.internal.cli.input.text;

import java.io.Serializable;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * How a table was saved as text.
 *
 * @param options for Spark's parser: separator, quoting, encoding and the user's own
 * @param alignment how to cut the lines, if spaces separate the cells and Spark gives whole lines
 * @param hasComments whether it starts with comments, so that # marks one
 * @param titleRows the rows above the table, not counting blank ones and comments
 * @param width the number of cells in a data row
 */
record CsvForm(
    Map<String, String> options,
    @Nullable Alignment alignment,
    boolean hasComments,
    int titleRows,
    Header header,
    int width,
    Footer footer)
    implements Serializable {
  /** Empty if there is none. */
  String separator() {
    String separator = options.getOrDefault("sep", ",");
    return alignment == null && (width > 1 || separator.equals(",")) ? separator : "";
  }

  CsvForm withCellsSpanningLines() {
    Map<String, String> changed = new HashMap<>(options);
    changed.put("multiLine", "true");
    return new CsvForm(changed, alignment, hasComments, titleRows, header, width, footer);
  }
}
