package io.sparkpwl.internal.cli.input.text;

import io.sparkpwl.internal.cli.input.columns.Cell;
import io.sparkpwl.internal.cli.input.text.Alignment.Span;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** Finds aligned columns by the places that are blank in every line. */
final class Gutters {
  private Gutters() {}

  /** A span for each column. The first has no name if the rows start with names of their own. */
  static List<Span> columns(String header, List<String> rows) {
    BitSet inked = new BitSet();
    rows.forEach(row -> ink(row, inked));
    BitSet inData = (BitSet) inked.clone();
    ink(header, inked);
    List<Span> spans = new ArrayList<>();
    for (int from = inked.nextSetBit(0); from >= 0; ) {
      int to = inked.nextClearBit(from);
      spans.add(new Span(from, to));
      from = inked.nextSetBit(to);
    }

    // The spaces inside names and cells can line up too. Such a piece joins a neighbour.
    int i = 0;
    while (i < spans.size() && spans.size() > 1) {
      Span span = spans.get(i);
      int left = i == 0 ? Integer.MAX_VALUE : span.from() - spans.get(i - 1).to();
      int right = i + 1 == spans.size() ? Integer.MAX_VALUE : spans.get(i + 1).from() - span.to();
      boolean unnamed = span.of(header).isEmpty();
      boolean pieceOfName =
          inData.get(span.from(), span.to()).isEmpty() && Math.min(left, right) == 1;
      boolean rowNames =
          span.from() == 0 && !(right == 1 && isDateBeforeTime(span, spans.get(1), rows));
      if (!pieceOfName && (!unnamed || rowNames)) {
        i++;
        continue;
      }
      boolean joinsRight =
          i == 0 || (right <= left && (pieceOfName || !hasQuantities(spans.get(i + 1), rows)));
      i = joinsRight ? i : i - 1;
      spans.set(i, spans.get(i).through(spans.remove(i + 1)));
    }
    return spans;
  }

  private static boolean isDateBeforeTime(Span span, Span next, List<String> rows) {
    return rows.stream()
        .anyMatch(
            row ->
                !Cell.isQuantity(span.of(row))
                    && Cell.isValue(span.of(row))
                    && !next.of(row).isEmpty()
                    && Cell.isValue(span.through(next).of(row)));
  }

  private static boolean hasQuantities(Span span, List<String> rows) {
    return 2 * rows.stream().filter(row -> Cell.isQuantity(span.of(row))).count() > rows.size();
  }

  private static void ink(String line, BitSet inked) {
    Alignment.wordSpans(line).forEach(word -> inked.set(word.from(), word.to()));
  }
}
