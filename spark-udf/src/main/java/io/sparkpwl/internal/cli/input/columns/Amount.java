package io.sparkpwl.internal.cli.input.columns;

import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.apache.commons.lang3.StringUtils;

/**
 * A number with a currency or percent sign, or in an accountant's parentheses.
 *
 * @param unit the sign, or empty
 * @param number the rest, with a minus for parentheses, in the file's {@link Notation}
 */
record Amount(String unit, String number) {
  private static final int MAX_LENGTH = 48;

  /** Not all of ISO 4217, whose codes include words: TOP 10 is no amount. */
  private static final String CURRENCY =
      "[A-Z]{0,2}\\p{Sc}|USD|EUR|GBP|JPY|CNY|CHF|CAD|AUD|NZD|INR|BRL|MXN|SEK|NOK|DKK|PLN|CZK|HUF"
          + "|ZAR|KRW|HKD|SGD|kr\\.?|z\u0142|K\u010D";

  private static final Pattern FORM =
      Pattern.compile(
          "(?<before>[-+\u2212(]?)(?:(?<prefix>%1$s)\\h*)?(?<after>[-+\u2212(]?)"
                  .formatted(CURRENCY)
              + "(?<digits>[.,]?\\d(?:[\\d.,'\u2019\\h]*\\d)?)(?<inner>\\)?)"
              + "(?:\\h*(?<suffix>%%|%1$s))?(?<outer>\\)?)".formatted(CURRENCY));

  static Optional<Amount> parse(String cell) {
    Matcher parts = FORM.matcher(cell);
    if (cell.length() > MAX_LENGTH || !parts.matches()) {
      return Optional.empty();
    }
    String prefix = StringUtils.defaultString(parts.group("prefix"));
    String suffix = StringUtils.defaultString(parts.group("suffix"));
    String sign = parts.group("before") + parts.group("after");
    boolean parenthesized = sign.equals("(");
    // Beside a unit, a plain space can only group thousands.
    String number = (parenthesized ? "-" : sign) + parts.group("digits").replace(' ', '\u00A0');
    boolean sound =
        (parts.group("inner") + parts.group("outer")).equals(parenthesized ? ")" : "")
            && (prefix.isEmpty() != suffix.isEmpty() || (parenthesized && prefix.isEmpty()))
            && Notation.isNumber(number);
    return sound ? Optional.of(new Amount(prefix + suffix, number)) : Optional.empty();
  }
}
