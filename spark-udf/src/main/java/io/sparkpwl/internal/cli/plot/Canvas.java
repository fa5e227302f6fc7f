package io.sparkpwl.internal.cli.plot;

import java.awt.BasicStroke;
import java.awt.Color;
import java.awt.Font;
import java.awt.Graphics2D;
import java.awt.Rectangle;
import java.awt.RenderingHints;
import java.awt.Shape;
import java.awt.Stroke;
import java.awt.geom.AffineTransform;
import java.awt.image.BufferedImage;
import org.jspecify.annotations.Nullable;

/** A white image to draw and write on. */
final class Canvas {
  static final Color INK = new Color(0x222222);
  static final Stroke THIN = new BasicStroke(1.5f);
  static final int TEXT = 22;

  private final BufferedImage image;
  private final Graphics2D graphics;

  Canvas(int width, int height) {
    image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    graphics = image.createGraphics();
    graphics.setRenderingHint(RenderingHints.KEY_ANTIALIASING, RenderingHints.VALUE_ANTIALIAS_ON);
    graphics.setRenderingHint(RenderingHints.KEY_STROKE_CONTROL, RenderingHints.VALUE_STROKE_PURE);
    graphics.setFont(new Font(Font.SANS_SERIF, Font.PLAIN, TEXT));
    fill(new Rectangle(width, height), Color.WHITE);
  }

  BufferedImage image() {
    return image;
  }

  void clip(@Nullable Shape shape) {
    graphics.setClip(shape);
  }

  void fill(Shape shape, Color colour) {
    graphics.setColor(colour);
    graphics.fill(shape);
  }

  void draw(Shape shape, Color colour, Stroke stroke) {
    graphics.setColor(colour);
    graphics.setStroke(stroke);
    graphics.draw(shape);
  }

  void paste(BufferedImage picture, Rectangle place) {
    graphics.drawImage(picture, place.x, place.y, place.width, place.height, null);
  }

  int widthOf(String text) {
    return graphics.getFontMetrics().stringWidth(text);
  }

  /** Writes with this share of the text to the left of x, and with its middle at y. */
  void write(String text, double x, double y, double share) {
    graphics.setColor(INK);
    graphics.drawString(text, (float) (x - share * widthOf(text)), (float) (y + 0.36 * TEXT));
  }

  void writeUpwards(String text, double x, double y) {
    AffineTransform upright = graphics.getTransform();
    graphics.rotate(-Math.PI / 2, x, y);
    write(text, x, y, 0.5);
    graphics.setTransform(upright);
  }
}
