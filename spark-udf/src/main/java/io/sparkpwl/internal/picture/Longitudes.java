package io.sparkpwl.internal.picture;

import io.sparkpwl.internal.picture.Picture.Layer;
import java.util.Comparator;
import java.util.List;

/** Each group's grid has its own idea of where the map is cut. A picture has one. */
final class Longitudes {
  private Longitudes() {}

  /**
   * The layers, each turned by whole circles so that together they are narrowest. If they span more
   * than a circle even so, whoever draws them repeats them at each side.
   */
  static List<Layer> onOneMap(List<Layer> layers) {
    List<Layer> best =
        layers.stream()
            .map(first -> layers.stream().map(layer -> eastOf(west(first), layer)).toList())
            .min(Comparator.comparingDouble(Longitudes::width))
            .orElseThrow();
    return width(best) < Math.min(360, width(layers)) ? best : layers;
  }

  private static Layer eastOf(double edge, Layer layer) {
    double turn = 360 * Math.ceil((edge - west(layer)) / 360);
    return new Layer(
        layer.label(),
        List.of(west(layer) + turn, layer.lower().get(1)),
        List.of(layer.upper().get(0) + turn, layer.upper().get(1)),
        layer.points(),
        layer.densities(),
        layer.levels());
  }

  private static double west(Layer layer) {
    return layer.lower().get(0);
  }

  private static double width(List<Layer> layers) {
    return layers.stream().mapToDouble(layer -> layer.upper().get(0)).max().orElseThrow()
        - layers.stream().mapToDouble(Longitudes::west).min().orElseThrow();
  }
}
