package io.sparkpwl.internal.cli.plot;

import io.sparkpwl.internal.picture.Picture;
import java.io.IOException;
import java.io.OutputStream;
import javax.imageio.ImageIO;
import javax.imageio.stream.ImageOutputStream;
import javax.imageio.stream.MemoryCacheImageOutputStream;

/** Draws a picture as a PNG file, with no display. */
public final class PngPlot {
  /** Throws if this Java cannot draw text, so make one before any work is spent. */
  public PngPlot() {
    System.setProperty("java.awt.headless", "true");
    try {
      new Canvas(1, 1).write("0", 0, 0, 0);
    } catch (RuntimeException | LinkageError | InternalError e) {
      // Which of these it is depends on the JDK, and on whether fonts or their libraries are
      // missing.
      throw new IllegalStateException(
          "--plot cannot write its labels, since this Java has no fonts. Install some, as with"
              + " `apt-get install fontconfig fonts-dejavu-core libharfbuzz0b`, or write the points"
              + " with --grid N.",
          e);
    }
  }

  public void write(Picture picture, OutputStream file) throws IOException {
    try (ImageOutputStream out = new MemoryCacheImageOutputStream(file)) {
      ImageIO.write(Chart.draw(picture), "png", out);
    }
  }
}
