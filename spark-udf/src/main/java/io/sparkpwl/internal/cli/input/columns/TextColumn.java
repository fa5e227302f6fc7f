package io.sparkpwl.internal.cli.input.columns;

/**
 * A column of text that cannot be used as numbers or times.
 *
 * @param problem a sentence with the file, the column and the first offending cell
 */
public record TextColumn(String name, String problem, String remedy, Content content) {
  /** What the user is likely to think that the column holds. */
  public enum Content {
    WORDS,
    NUMBERS,
    TIMES,
    /** Dates, all of them, but in no settled order of day and month. */
    UNSETTLED_DATES
  }

  public IllegalArgumentException refusal() {
    return new IllegalArgumentException(problem + " " + remedy);
  }
}
