package io.sparkpwl.internal.cli.input.source;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.charset.Charset;
import org.apache.hadoop.fs.Path;

/** The start of a file, decompressed: all that its form is detected from. */
public final class Sample {
  static final int MAX_BYTES = 1 << 20;

  private final String name;
  private final byte[] bytes;

  public Sample(String name, byte[] bytes) {
    this.name = name;
    this.bytes = bytes;
  }

  public static Sample ofFirstWithData(Source source) throws IOException {
    for (Path file : source.files()) {
      Sample sample = of(source, file);
      if (sample.bytes.length > 0) {
        return sample;
      }
    }
    throw new IllegalArgumentException("%s is empty.".formatted(source.name()));
  }

  public static Sample of(Source source, Path file) throws IOException {
    String name = source.nameOf(file);
    try (InputStream in = source.open(file)) {
      return new Sample(name, in.readNBytes(MAX_BYTES)).requireKnownFormat();
    } catch (IOException e) {
      throw new IOException("Cannot read %s: %s.".formatted(name, e.getMessage()), e);
    }
  }

  /** Without a byte-order mark, and with LF for every line end. */
  public String text(Charset charset) {
    return new String(bytes, charset).replaceAll("^\uFEFF", "").replaceAll("\r\n?", "\n");
  }

  public String name() {
    return name;
  }

  public byte[] bytes() {
    return bytes;
  }

  public boolean isWholeFile() {
    return bytes.length < MAX_BYTES;
  }

  public boolean isNamedCsv() {
    return name.matches("(?is).*\\.[ct]sv(\\.\\w+)?");
  }

  public boolean isParquet() {
    // A Thrift struct follows the magic number, where a column named PAR1 has text.
    return startsWith("PAR1") && bytes.length > 4 && (bytes[4] == 0x15 || bytes[4] == 0x19);
  }

  boolean startsWith(String magic) {
    return new String(bytes, 0, Math.min(bytes.length, magic.length()), ISO_8859_1).equals(magic);
  }

  private Sample requireKnownFormat() {
    if (startsWith("PK\003\004") || startsWith("\320\317\021\340")) {
      throw new IllegalArgumentException(
          "%s is a spreadsheet or a zip archive. Save or unpack it as CSV.".formatted(name));
    }
    if (startsWith("\037\213")) {
      throw new IllegalArgumentException(
          "%s is compressed with gzip, which Spark knows by name. Rename it to end in .gz."
              .formatted(name));
    }
    return this;
  }
}
