package io.sparkpwl.internal.cli.plot;

import java.awt.geom.Point2D;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Marching squares, with the pieces joined into lines so that dashes run along them. */
final class Contours {
  /** Between two neighbouring points of the grid, by their indices. */
  private record Edge(int inside, int outside) {}

  private Contours() {}

  /**
   * The lines where n × n values cross the level, in the grid's indices. A loop ends as it starts.
   */
  static List<List<Point2D>> at(double level, double[] values, int n) {
    Map<Edge, Edge> next = new LinkedHashMap<>();
    for (int i = 0; i < n - 1; i++) {
      for (int j = 0; j < n - 1; j++) {
        int corner = i * n + j;
        join(new int[] {corner, corner + n, corner + n + 1, corner + 1}, values, level, next);
      }
    }
    // Lines that start at the rim go first, or they would be cut in the middle.
    Set<Edge> followers = new HashSet<>(next.values());
    List<Edge> starts = new ArrayList<>(next.keySet());
    starts.removeIf(followers::contains);
    starts.addAll(next.keySet());
    List<List<Point2D>> lines = new ArrayList<>();
    for (Edge start : starts) {
      if (next.containsKey(start)) {
        List<Point2D> line = new ArrayList<>();
        for (Edge edge = start; edge != null; edge = next.remove(edge)) {
          line.add(crossing(edge, values, level, n));
        }
        lines.add(line);
      }
    }
    return lines;
  }

  /** Going round a cell, joins each edge that leaves the region to the next that enters it. */
  private static void join(int[] corners, double[] values, double level, Map<Edge, Edge> next) {
    for (int k = 0; k < 4; k++) {
      if (values[corners[k]] >= level && values[corners[(k + 1) % 4]] < level) {
        int back = k + 2;
        while (values[corners[back % 4]] < level) {
          back++;
        }
        next.put(
            new Edge(corners[k], corners[(k + 1) % 4]),
            new Edge(corners[back % 4], corners[(back - 1) % 4]));
      }
    }
  }

  private static Point2D crossing(Edge edge, double[] values, double level, int n) {
    double share = (values[edge.inside] - level) / (values[edge.inside] - values[edge.outside]);
    int from = edge.inside / n;
    int to = edge.outside / n;
    return new Point2D.Double(
        from + share * (to - from), edge.inside % n + share * (edge.outside % n - edge.inside % n));
  }
}
