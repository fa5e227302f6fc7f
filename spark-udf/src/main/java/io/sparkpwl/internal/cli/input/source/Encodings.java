package io.sparkpwl.internal.cli.input.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16BE;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.Charset;
import java.util.Arrays;
import java.util.regex.Pattern;

/**
 * Finds a text's encoding where its bytes settle it. Legacy code pages cannot be told apart from a
 * few names in a table of numbers, so only the commonest is assumed, and the caller says so.
 */
public final class Encodings {
  public static final Charset WESTERN = Charset.forName("windows-1252");
  public static final char UNDECODABLE = '\uFFFD';
  public static final String ASSUMED_WESTERN =
      "not UTF-8, so read as Windows-1252. If letters look wrong, set --read-option encoding=NAME.";

  /** Western words have an accent here and there; other scripts have whole words of such bytes. */
  private static final Pattern FOREIGN_WORD = Pattern.compile("[^\\x00-\\x7F]{4}");

  private Encodings() {}

  /** The encoding that the user names, or else the sample's. */
  public static Charset of(Sample sample, Overrides overrides) {
    if (overrides.get("encoding").isEmpty()) {
      return detect(sample);
    }
    try {
      return Charset.forName(overrides.get("encoding").get());
    } catch (IllegalArgumentException e) {
      throw overrides.invalid("encoding", "the name of an encoding, such as UTF-8 or windows-1251");
    }
  }

  private static Charset detect(Sample sample) {
    byte[] bytes = sample.bytes();
    if (sample.startsWith("\377\376\0\0") || sample.startsWith("\0\0\376\377")) {
      return Charset.forName("UTF-32");
    }
    if (sample.startsWith("\377\376") || sample.startsWith("\376\377")) {
      return UTF_16;
    }
    if (mostlyZero(bytes, 0) != mostlyZero(bytes, 1)) {
      return mostlyZero(bytes, 0) ? UTF_16BE : UTF_16LE;
    }
    CharBuffer decoded = CharBuffer.allocate(bytes.length);
    if (!UTF_8
        .newDecoder()
        .decode(ByteBuffer.wrap(bytes), decoded, sample.isWholeFile())
        .isError()) {
      return UTF_8;
    }
    String latin = new String(bytes, ISO_8859_1);
    if (latin.chars().filter(c -> c < '\t').count() > bytes.length / 100) {
      throw new IllegalArgumentException(
          "%s is neither text nor Parquet. Save it as CSV or Parquet.".formatted(sample.name()));
    }
    if (FOREIGN_WORD.matcher(latin).find() || hasDecodedNonAscii(new String(bytes, UTF_8))) {
      throw unknown(sample.name());
    }
    return WESTERN;
  }

  /** Whether some of a text, decoded as UTF-8, is proof of UTF-8. */
  public static boolean hasDecodedNonAscii(String text) {
    for (int i = 0; i < text.length(); i++) {
      if (text.charAt(i) > 0x7F && text.charAt(i) != UNDECODABLE) {
        return true;
      }
    }
    return false;
  }

  /** Whether a file cannot be cut into lines at the bytes of ASCII's line ends. */
  public static boolean isWide(Charset charset) {
    return !Arrays.equals("\n".getBytes(charset), new byte[] {'\n'});
  }

  public static IllegalArgumentException unknown(String name) {
    return new IllegalArgumentException(
        "%s is not valid UTF-8: it has another encoding, or mixes two. Name its encoding, as in"
                .formatted(name)
            + " --read-option encoding=windows-1251, or save it as UTF-8.");
  }

  private static boolean mostlyZero(byte[] bytes, int parity) {
    int zeros = 0;
    for (int i = parity; i < bytes.length; i += 2) {
      zeros += bytes[i] == 0 ? 1 : 0;
    }
    return zeros > bytes.length / 4;
  }
}
