package io.sparkpwl.internal.cli.plot;

import io.sparkpwl.internal.picture.HeatScale;
import io.sparkpwl.internal.picture.Picture.Layer;
import java.awt.image.BufferedImage;

/** Densities as colours. */
final class HeatMap {
  /** White, and then ColorBrewer's YlGnBu, as in {@code _plot.py}. */
  private static final int[] COLOURS = {
    0xffffff, 0xedf8b1, 0xc7e9b4, 0x7fcdbb, 0x41b6c4, 0x1d91c0, 0x225ea8, 0x253494
  };

  private HeatMap() {}

  static BufferedImage of(Layer layer, HeatScale scale, int width, int height) {
    BufferedImage image = new BufferedImage(width, height, BufferedImage.TYPE_INT_RGB);
    int n = layer.points();
    double[] values = layer.densities();
    for (int x = 0; x < width; x++) {
      double i = (x + 0.5) / width * (n - 1);
      for (int y = 0; y < height; y++) {
        double j = (height - y - 0.5) / height * (n - 1);
        int corner = ((int) i) * n + (int) j;
        double left = mix(values[corner], values[corner + 1], j % 1);
        double right = mix(values[corner + n], values[corner + n + 1], j % 1);
        image.setRGB(x, y, colour(scale.shade(mix(left, right, i % 1))));
      }
    }
    return image;
  }

  /** All the colours, from the bottom up. */
  static BufferedImage bar(int height) {
    BufferedImage image = new BufferedImage(1, height, BufferedImage.TYPE_INT_RGB);
    for (int y = 0; y < height; y++) {
      image.setRGB(0, y, colour((height - y - 0.5) / height));
    }
    return image;
  }

  private static int colour(double shade) {
    double along = shade * (COLOURS.length - 1);
    int below = Math.min((int) along, COLOURS.length - 2);
    int rgb = 0;
    for (int shift = 0; shift < 24; shift += 8) {
      int from = (COLOURS[below] >> shift) & 0xff;
      int to = (COLOURS[below + 1] >> shift) & 0xff;
      rgb |= (int) Math.round(mix(from, to, along - below)) << shift;
    }
    return rgb;
  }

  private static double mix(double from, double to, double share) {
    return from + share * (to - from);
  }
}
