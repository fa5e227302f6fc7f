package io.sparkpwl.table;

/**
 * A part of a {@link Table}'s interval in which it has no answer.
 *
 * @param lo the first double in it
 * @param hi the last double in it
 */
public record Gap(double lo, double hi) {
  @Override
  public String toString() {
    return "[%s, %s]".formatted(lo, hi);
  }
}
