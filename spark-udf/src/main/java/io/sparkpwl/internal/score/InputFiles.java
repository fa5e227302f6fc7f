package io.sparkpwl.internal.score;

import java.io.Serial;
import java.io.Serializable;
import java.util.ArrayDeque;
import org.apache.spark.rdd.InputFileBlockHolder;
import org.apache.spark.unsafe.types.UTF8String;
import org.jspecify.annotations.Nullable;

/**
 * Which file each row of a partition came from. Spark's {@code input_file_name()} asks the thread
 * for the file that it is reading, which is wrong once rows have waited in a batch or a shuffle.
 */
final class InputFiles implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private record Stretch(long firstRow, String path, long start, long length)
      implements Serializable {
    static Stretch current(long firstRow) {
      return new Stretch(
          firstRow,
          InputFileBlockHolder.getInputFilePath().toString(),
          InputFileBlockHolder.getStartOffset(),
          InputFileBlockHolder.getLength());
    }

    void makeCurrent() {
      if (start < 0) {
        InputFileBlockHolder.unset();
      } else {
        InputFileBlockHolder.set(path, start, length);
      }
    }
  }

  private final ArrayDeque<Stretch> stretches = new ArrayDeque<>();
  private transient @Nullable UTF8String lastRead;

  /** What the thread was reading, and what it shows now, while rows are given out. */
  private transient @Nullable Stretch reading;

  private transient @Nullable Stretch shown;

  /** Call when a row has been read. */
  @SuppressWarnings("ReferenceEquality") // Spark makes a new string for each stretch of a file.
  void note(long position) {
    UTF8String path = InputFileBlockHolder.getInputFilePath();
    if (path != lastRead) {
      lastRead = path;
      stretches.add(Stretch.current(position));
    }
  }

  /** Call before a row is given out. */
  void show(long position) {
    boolean changed = reading == null;
    if (changed) {
      reading = Stretch.current(0);
    }
    while (!stretches.isEmpty() && stretches.element().firstRow <= position) {
      shown = stretches.remove();
      changed = true;
    }
    if (changed && shown != null) {
      shown.makeCurrent();
    }
  }

  /** Call before more rows are read. */
  void resume() {
    if (reading != null) {
      reading.makeCurrent();
      reading = null;
    }
  }
}
