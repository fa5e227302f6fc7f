package io.sparkpwl.internal.cli.plot;

import io.sparkpwl.internal.picture.HeatScale;
import io.sparkpwl.internal.picture.Picture;
import io.sparkpwl.internal.picture.Picture.Layer;
import io.sparkpwl.internal.picture.PictureAxis;
import io.sparkpwl.internal.picture.PictureAxis.Tick;
import io.sparkpwl.internal.picture.PictureAxis.Unit;
import java.awt.Color;
import java.awt.Rectangle;
import java.awt.geom.Line2D;
import java.awt.geom.Path2D;
import java.awt.geom.Point2D;
import java.awt.image.BufferedImage;
import java.util.Arrays;
import java.util.List;

/** Lays a picture out, and draws it: curves, a heat map with contours, or each group's contours. */
final class Chart {
  private static final int WIDTH = 1200;
  private static final int HEIGHT = 750;
  private static final int LEAST_SIDE = 160;
  private static final int GAP = 28;
  private static final int TICK = 7;
  private static final int BAR = 26;
  private static final Color GRID = new Color(0, 0, 0, 24);

  private final Picture picture;
  private final Legend legend;
  private final PictureAxis x;
  private final PictureAxis y;
  private final List<Tick> xTicks;
  private final List<Tick> yTicks;
  private final Rectangle area;
  private final int legendLeft;
  private final Canvas canvas;

  private Chart(Picture picture) {
    this.picture = picture;
    legend = new Legend(picture);
    double highest =
        picture.layers().stream()
            .flatMapToDouble(layer -> Arrays.stream(layer.densities()))
            .max()
            .orElseThrow();
    double peak = highest > 0 ? highest : 1;
    x = picture.axes().get(0);
    y =
        picture.axes().size() == 2
            ? picture.axes().get(1)
            : new PictureAxis(picture.densityLabel(), Unit.NUMBER, 0, 1.05 * peak, List.of());
    double shape =
        picture.aspect() == 0
            ? (double) HEIGHT / WIDTH
            : picture.aspect() * (y.upper() - y.lower()) / (x.upper() - x.lower());
    int width = (int) Math.max(LEAST_SIDE, Math.min(WIDTH, HEIGHT / shape));
    int height = (int) Math.max(LEAST_SIDE, Math.min(HEIGHT, WIDTH * shape));
    xTicks = Ticks.of(x, Math.max(2, width / 115));
    yTicks = Ticks.of(y, Math.max(2, height / 75));

    Canvas ruler = new Canvas(1, 1);
    int overhang = widest(ruler, xTicks) / 2;
    int left = Math.max(overhang, 2 * Canvas.TEXT + widest(ruler, yTicks) + 2 * TICK) + GAP;
    area = new Rectangle(left, GAP, width, height);
    HeatScale heat = picture.heat();
    int barWidth = heat == null ? 0 : BAR + 3 * TICK + widest(ruler, heat.ticks()) + 2 * GAP;
    legendLeft = left + width + GAP + barWidth;
    canvas =
        new Canvas(
            Math.max(legendLeft + legend.width(ruler), left + width + overhang) + GAP,
            GAP + Math.max(legend.height(), height + 3 * Canvas.TEXT + 2 * TICK) + GAP / 2);
  }

  static BufferedImage draw(Picture picture) {
    return new Chart(picture).draw();
  }

  private BufferedImage draw() {
    HeatScale heat = picture.heat();
    if (heat != null) {
      canvas.paste(HeatMap.of(picture.layers().get(0), heat, area.width, area.height), area);
      drawBar(heat);
    }
    drawAxes();
    canvas.draw(area, Canvas.INK, Canvas.THIN);
    for (int i = 0; i < picture.layers().size(); i++) {
      if (picture.axes().size() == 1) {
        drawCurve(picture.layers().get(i), Legend.colour(i));
      } else {
        drawContours(picture.layers().get(i), heat != null ? Canvas.INK : Legend.colour(i));
      }
    }
    legend.draw(canvas, legendLeft, area.y);
    return canvas.image();
  }

  private static int widest(Canvas ruler, List<Tick> ticks) {
    return ticks.stream().mapToInt(tick -> ruler.widthOf(tick.label())).max().orElse(0);
  }

  private double across(double at) {
    return area.x + area.width * ((at - x.lower()) / (x.upper() - x.lower()));
  }

  private double down(double at) {
    return area.getMaxY() - area.height * ((at - y.lower()) / (y.upper() - y.lower()));
  }

  private void line(double x1, double y1, double x2, double y2, Color colour) {
    canvas.draw(new Line2D.Double(x1, y1, x2, y2), colour, Canvas.THIN);
  }

  private void drawAxes() {
    double bottom = area.getMaxY();
    double written = Double.NEGATIVE_INFINITY;
    for (Tick tick : xTicks) {
      double at = across(tick.at());
      line(at, area.y, at, bottom, GRID);
      line(at, bottom, at, bottom + TICK, Canvas.INK);
      double half = canvas.widthOf(tick.label()) / 2.0;
      if (at - half > written + TICK) {
        canvas.write(tick.label(), at, bottom + TICK + 0.8 * Canvas.TEXT, 0.5);
        written = at + half;
      }
    }
    for (Tick tick : yTicks) {
      double at = down(tick.at());
      line(area.x, at, area.getMaxX(), at, GRID);
      line(area.x - TICK, at, area.x, at, Canvas.INK);
      canvas.write(tick.label(), area.x - 2 * TICK, at, 1);
    }
    canvas.write(x.label(), area.getCenterX(), bottom + TICK + 2.5 * Canvas.TEXT, 0.5);
    canvas.writeUpwards(y.label(), GAP + Canvas.TEXT / 2.0, area.getCenterY());
  }

  private void drawBar(HeatScale heat) {
    Rectangle bar = new Rectangle(area.x + area.width + GAP, area.y, BAR, area.height);
    canvas.paste(HeatMap.bar(bar.height), bar);
    canvas.draw(bar, Canvas.INK, Canvas.THIN);
    for (Tick tick : heat.ticks()) {
      double at = bar.getMaxY() - bar.height * heat.shade(tick.at());
      line(bar.getMaxX(), at, bar.getMaxX() + TICK, at, Canvas.INK);
      canvas.write(tick.label(), bar.getMaxX() + 2 * TICK, at, 0);
    }
    canvas.writeUpwards(picture.densityLabel(), legendLeft - GAP - TICK, bar.getCenterY());
  }

  private void drawCurve(Layer layer, Color colour) {
    Path2D curve = new Path2D.Double();
    for (int i = 0; i < layer.points(); i++) {
      extend(curve, i == 0, layer.coordinate(0, i), layer.densities()[i]);
    }
    Path2D under = new Path2D.Double(curve);
    extend(under, false, layer.upper().get(0), 0);
    extend(under, false, layer.lower().get(0), 0);
    int opacity = picture.layers().size() > 3 ? 0 : 38; // More would blend into mud.
    canvas.fill(under, new Color(colour.getRed(), colour.getGreen(), colour.getBlue(), opacity));
    canvas.draw(curve, colour, Legend.CURVE);
  }

  private void drawContours(Layer layer, Color colour) {
    List<Integer> turns = x.unit() == Unit.LONGITUDE ? List.of(-360, 0, 360) : List.of(0);
    for (int k = 0; k < layer.levels().size(); k++) {
      Path2D path = new Path2D.Double();
      for (List<Point2D> line :
          Contours.at(layer.levels().get(k), layer.densities(), layer.points())) {
        for (int turn : turns) {
          for (int i = 0; i < line.size(); i++) {
            Point2D at = line.get(i);
            extend(
                path,
                i == 0,
                layer.coordinate(0, at.getX()) + turn,
                layer.coordinate(1, at.getY()));
          }
        }
      }
      canvas.clip(area);
      canvas.draw(path, colour, legend.contour(k));
      canvas.clip(null);
    }
  }

  private void extend(Path2D path, boolean anew, double atX, double atY) {
    if (anew) {
      path.moveTo(across(atX), down(atY));
    } else {
      path.lineTo(across(atX), down(atY));
    }
  }
}
