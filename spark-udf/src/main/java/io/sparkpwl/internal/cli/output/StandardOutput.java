package io.sparkpwl.internal.cli.output;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.io.PrintWriter;
import java.io.UncheckedIOException;

/** Standard output that fails when a write does; {@code System.out} would lose rows silently. */
public final class StandardOutput extends OutputStream {
  /** What a shell reports for a process whose reader, such as {@code head}, has left. */
  public static final int BROKEN_PIPE_STATUS = 141;

  private final OutputStream out = new FileOutputStream(FileDescriptor.out);

  private StandardOutput() {}

  public static PrintWriter open() {
    return new PrintWriter(new StandardOutput(), false, UTF_8);
  }

  public static boolean readerLeft(Throwable failure) {
    return failure instanceof UncheckedIOException
        && String.valueOf(failure.getMessage()).endsWith("Broken pipe");
  }

  @Override
  public void write(int b) {
    write(new byte[] {(byte) b}, 0, 1);
  }

  @Override
  public void write(byte[] bytes, int offset, int length) {
    try {
      out.write(bytes, offset, length);
    } catch (IOException e) {
      // Unchecked, or the PrintWriter would swallow it.
      throw new UncheckedIOException(e);
    }
  }
}
