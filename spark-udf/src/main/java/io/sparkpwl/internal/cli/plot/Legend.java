package io.sparkpwl.internal.cli.plot;

import io.sparkpwl.internal.picture.Picture;
import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Stroke;
import java.awt.geom.Line2D;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The colour of each group and the dashes of each contour, and the key to them. */
final class Legend {
  /** A title has no colour. */
  private record Entry(String text, @Nullable Color colour, Stroke stroke) {}

  /** Matplotlib's ten, and two more. */
  private static final int[] COLOURS = {
    0x1f77b4, 0xff7f0e, 0x2ca02c, 0xd62728, 0x9467bd, 0x8c564b, 0xe377c2, 0x7f7f7f, 0xbcbd22,
    0x17becf, 0x000000, 0xffd700
  };

  private static final float[][] DASHES = {{9, 5}, {2.5f, 4}, {14, 4, 2.5f, 4}, {22, 7}};
  private static final int LINE = 34;
  private static final int SAMPLE = 56;

  static final Stroke CURVE = new BasicStroke(3, BasicStroke.CAP_BUTT, BasicStroke.JOIN_ROUND);

  private final Picture picture;
  private final List<Entry> entries = new ArrayList<>();

  Legend(Picture picture) {
    this.picture = picture;
    if (!picture.groupLabel().isEmpty()) {
      entries.add(new Entry(picture.groupLabel(), null, CURVE));
      for (int i = 0; i < picture.layers().size(); i++) {
        entries.add(new Entry(picture.layers().get(i).label(), colour(i), CURVE));
      }
    }
    if (!picture.contourLabels().isEmpty()) {
      entries.add(new Entry("mass within", null, CURVE));
      for (int i = 0; i < picture.contourLabels().size(); i++) {
        entries.add(new Entry(picture.contourLabels().get(i), Canvas.INK, contour(i)));
      }
    }
  }

  static Color colour(int layer) {
    return new Color(COLOURS[layer]);
  }

  Stroke contour(int level) {
    float width = picture.layers().size() > 1 ? 2.5f : 1.6f;
    return new BasicStroke(
        width,
        BasicStroke.CAP_BUTT,
        BasicStroke.JOIN_ROUND,
        1,
        level == 0 ? null : DASHES[level - 1],
        0);
  }

  int width(Canvas canvas) {
    return entries.stream()
        .mapToInt(entry -> canvas.widthOf(entry.text) + (entry.colour == null ? 0 : SAMPLE))
        .max()
        .orElse(0);
  }

  int height() {
    return LINE * entries.size();
  }

  void draw(Canvas canvas, int left, int top) {
    double y = top + LINE / 2.0;
    for (Entry entry : entries) {
      if (entry.colour != null) {
        canvas.draw(new Line2D.Double(left, y, left + SAMPLE - 12, y), entry.colour, entry.stroke);
      }
      canvas.write(entry.text, left + (entry.colour == null ? 0 : SAMPLE), y, 0);
      y += LINE;
    }
  }
}
