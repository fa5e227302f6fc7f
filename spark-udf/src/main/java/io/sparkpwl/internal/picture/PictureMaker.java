package io.sparkpwl.internal.picture;

import static org.apache.spark.sql.functions.col;

import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.SphereGeometry;
import io.sparkpwl.internal.density.geometry.WhitenedGeometry;
import io.sparkpwl.internal.inspect.Inspection;
import io.sparkpwl.internal.model.ColumnKind;
import io.sparkpwl.internal.model.FittedModel;
import io.sparkpwl.internal.model.InputColumns;
import io.sparkpwl.internal.model.ModelInfo;
import io.sparkpwl.internal.picture.Picture.Layer;
import io.sparkpwl.internal.picture.PictureAxis.Unit;
import io.sparkpwl.internal.score.OutputColumns;
import io.sparkpwl.internal.score.Transform;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.apache.spark.sql.Column;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.SparkSession;
import org.apache.spark.sql.functions;
import org.apache.spark.sql.types.DataTypes;

/** Makes a model's {@link Picture} from its grid and its levels. */
public final class PictureMaker {
  /** As many as there are colours that one can tell apart. */
  public static final int MOST_GROUPS = 12;

  /** Over all groups. They all come to the driver. */
  private static final int MOST_POINTS = 1_000_000;

  private static final int MOST_CHOSEN_ON_A_LINE = 20_000;
  private static final int MOST_CHOSEN_ON_A_PLANE = 400_000;
  private static final int STEPS_TO_A_BANDWIDTH = 3;
  private static final int LONGEST_LABEL = 40;
  private static final String POINT = "point";
  private static final OutputColumns DENSITY = new OutputColumns("density", "", "");

  private final ModelInfo info;
  private final InputColumns inputs;
  private final int dimensions;
  private final Geometry geometry;
  private final List<String> groupCols;
  private final Inspection inspection;

  public PictureMaker(SparkSession spark, FittedModel model, InputColumns inputs) {
    info = model.info();
    Transform.requireShape(info, inputs);
    this.inputs = inputs;
    dimensions = info.dimensions();
    geometry = info.totals().largest().geometry();
    // Names of our own cannot clash, and as an array, times stay in the model's units.
    groupCols = IntStream.range(0, inputs.groupCols().size()).mapToObj(i -> "group" + i).toList();
    inspection =
        new Inspection(spark, model, new InputColumns(List.of(POINT), true, null, groupCols));
  }

  public static void requireDimensions(int dimensions) {
    if (dimensions > 2) {
      throw new IllegalArgumentException(
          "A plot needs one or two dimensions, but there are %d. Fit one or two of the columns."
              .formatted(dimensions));
    }
  }

  public Picture make(PictureOptions options) {
    requireDimensions(dimensions);
    long groups = info.totals().groups();
    if (groups > MOST_GROUPS) {
      throw new IllegalArgumentException(
          "A plot shows up to %d groups, but there are %d. Fit the rows of fewer groups, or draw from a grid."
              .formatted(MOST_GROUPS, groups));
    }
    Integer given = options.points();
    int most = alongEachColumn(MOST_POINTS / (double) groups);
    if (given != null && (given < 2 || given > most)) {
      throw new IllegalArgumentException(
          "This plot needs from 2 to %d points for each column, but was given %d."
              .formatted(most, given));
    }
    Map<Row, List<Row>> details =
        byGroup(inspection.ofFits(PictureMaker::finestDetail, "detail"), col("detail"));
    int points = given != null ? given : 2; // The corners show how many are needed.
    Map<Row, List<Row>> grids = grids(points);
    double bandwidths = widestInBandwidths(grids, details);
    if (given == null) {
      double needed = Math.ceil(STEPS_TO_A_BANDWIDTH * bandwidths) + 1;
      points = (int) Math.min(mostChosen(), Math.max(dimensions == 1 ? 1000 : 200, needed));
      grids = grids(points);
    }
    List<Double> masses = dimensions == 2 ? options.masses() : List.of();
    List<Layer> layers = layers(details, grids, points, masses);
    List<PictureAxis> axes = IntStream.range(0, dimensions).mapToObj(k -> axis(k, layers)).toList();
    return new Picture(
        axes,
        densityLabel(),
        shortened(String.join(", ", inputs.groupCols())),
        masses.stream().map(mass -> PictureAxis.plain(100 * mass) + "%").toList(),
        geometry instanceof SphereGeometry ? mapAspect(axes.get(1)) : 0,
        dimensions == 2 && !info.grouped() ? HeatScale.of(layers.get(0).densities()) : null,
        layers,
        warnings(bandwidths / (points - 1)));
  }

  private int mostChosen() {
    return dimensions == 1
        ? MOST_CHOSEN_ON_A_LINE
        : alongEachColumn(MOST_CHOSEN_ON_A_PLANE / (double) info.totals().groups());
  }

  private int alongEachColumn(double points) {
    return (int) (dimensions == 1 ? points : Math.sqrt(points));
  }

  /** The kernel's width along each column, through its centre. */
  private static double[] finestDetail(DensityFit fit) {
    Geometry geometry = fit.geometry();
    double[] widths = geometry.bandwidths();
    double factor = 1;
    if (geometry instanceof SphereGeometry) {
      factor = Math.toDegrees(1 / SphereGeometry.RADIUS_KM);
    } else if (geometry instanceof WhitenedGeometry) {
      // A tilted kernel is as much narrower as its peak is higher.
      double upright = Geometry.of(widths, new double[0]).logPeak(fit.spec().kernel());
      factor = Math.exp(upright - geometry.logPeak(fit.spec().kernel()));
    }
    for (int k = 0; k < widths.length; k++) {
      widths[k] *= factor;
    }
    return widths;
  }

  /** Rows of a density and then its coordinates. */
  private Map<Row, List<Row>> grids(int points) {
    List<Column> values = new ArrayList<>(List.of(col(DENSITY.density())));
    IntStream.range(0, dimensions).forEach(k -> values.add(col(POINT).getItem(k)));
    return collect(inspection.grid(points, DENSITY), values);
  }

  /** As {@link #collect}, with the groups in the order of their values. */
  private Map<Row, List<Row>> byGroup(Dataset<Row> frame, Column value) {
    Column[] order =
        groupCols.stream().map(name -> col(name).asc_nulls_last()).toArray(Column[]::new);
    return collect(
        order.length == 0 ? frame : frame.coalesce(1).sortWithinPartitions(order), List.of(value));
  }

  /** Each group's rows, in the frame's order, under the texts of the group's columns. */
  private Map<Row, List<Row>> collect(Dataset<Row> frame, List<Column> values) {
    List<Column> columns = new ArrayList<>(values);
    columns.add(
        functions.struct(groupCols.stream().map(name -> text(frame, name)).toArray(Column[]::new)));
    return frame.select(columns.toArray(Column[]::new)).collectAsList().stream()
        .collect(
            Collectors.groupingBy(
                row -> row.getStruct(values.size()), LinkedHashMap::new, Collectors.toList()));
  }

  private static Column text(Dataset<Row> frame, String name) {
    return frame.schema().apply(name).dataType().equals(DataTypes.BinaryType)
        ? functions.hex(col(name))
        : col(name).cast(DataTypes.StringType);
  }

  private double widestInBandwidths(Map<Row, List<Row>> grids, Map<Row, List<Row>> details) {
    double widest = 0;
    for (Map.Entry<Row, List<Row>> grid : grids.entrySet()) {
      List<Double> detail = Objects.requireNonNull(details.get(grid.getKey())).get(0).getList(0);
      List<Row> rows = grid.getValue();
      for (int k = 0; k < dimensions; k++) {
        double width = point(rows.get(rows.size() - 1)).get(k) - point(rows.get(0)).get(k);
        if (!(width > 0 && Double.isFinite(width))) {
          throw new IllegalArgumentException(
              "Cannot plot %s: the width of its density is too %s for a double. Shift or scale it."
                  .formatted(inputs.describe(k), width > 0 ? "large" : "small"));
        }
        widest = Math.max(widest, width / detail.get(k));
      }
    }
    return widest;
  }

  private List<Double> point(Row row) {
    return IntStream.range(0, dimensions).mapToObj(k -> row.getDouble(1 + k)).toList();
  }

  private List<Layer> layers(
      Map<Row, List<Row>> groups, Map<Row, List<Row>> grids, int points, List<Double> masses) {
    // No row is left out of these scores, since none is left out of the grid's.
    List<Map<Row, List<Row>>> levels =
        masses.stream()
            .map(mass -> collect(inspection.levels(mass, false), List.of(col("level"))))
            .toList();
    List<Layer> layers = new ArrayList<>();
    for (Row group : groups.keySet()) {
      List<Row> rows = Objects.requireNonNull(grids.get(group));
      double[] densities = rows.stream().mapToDouble(row -> row.getDouble(0)).toArray();
      if (!Arrays.stream(densities).allMatch(Double::isFinite)) {
        throw new IllegalArgumentException(
            "Cannot plot %s: the density is too large for a double. Scale the values up."
                .formatted(inputs.describeAll()));
      }
      layers.add(
          new Layer(
              label(group),
              point(rows.get(0)),
              point(rows.get(rows.size() - 1)),
              points,
              densities,
              levels.stream()
                  .map(level -> Objects.requireNonNull(level.get(group)).get(0).getDouble(0))
                  .toList()));
    }
    return geometry instanceof SphereGeometry ? Longitudes.onOneMap(layers) : layers;
  }

  private static String label(Row group) {
    return shortened(
        IntStream.range(0, group.size())
            .mapToObj(i -> group.isNullAt(i) ? "NULL" : group.getString(i))
            .map(text -> text.isEmpty() ? "\"\"" : text)
            .collect(Collectors.joining(", ")));
  }

  private static String shortened(String text) {
    String line = text.replaceAll("\\p{Cntrl}", " ");
    return line.codePointCount(0, line.length()) <= LONGEST_LABEL
        ? line
        : line.substring(0, line.offsetByCodePoints(0, LONGEST_LABEL - 1)) + "…";
  }

  private PictureAxis axis(int k, List<Layer> layers) {
    String name =
        inputs.vector()
            ? shortened(inputs.names().get(0)) + "[" + k + "]"
            : shortened(inputs.names().get(k));
    double lower = layers.stream().mapToDouble(layer -> layer.lower().get(k)).min().orElseThrow();
    double upper = layers.stream().mapToDouble(layer -> layer.upper().get(k)).max().orElseThrow();
    if (!(geometry instanceof SphereGeometry)) {
      return PictureAxis.of(name, info.kind(k), geometry.range(k), lower, upper);
    }
    boolean wholeWay = upper - lower > 360;
    return new PictureAxis(
        name,
        k == 0 ? Unit.LONGITUDE : Unit.LATITUDE,
        wholeWay ? -180 : lower,
        wholeWay ? 180 : upper,
        List.of());
  }

  /** Shapes are true at the middle latitude, unless that is near a pole. */
  private static double mapAspect(PictureAxis latitude) {
    return 1 / Math.max(0.2, Math.cos(Math.toRadians((latitude.lower() + latitude.upper()) / 2)));
  }

  private String densityLabel() {
    if (geometry instanceof SphereGeometry) {
      return "density per km²";
    }
    return dimensions > 1 || info.kind(0) == ColumnKind.NUMBER
        ? "density"
        : info.kind(0) == ColumnKind.DATE ? "density per day" : "density per second";
  }

  private static List<String> warnings(double stepInBandwidths) {
    return stepInBandwidths <= 1.5
        ? List.of()
        : List.of(
            "The plot's points are %.1f bandwidths apart, so it can miss peaks. Fit a wider bandwidth, or fit without the farthest rows."
                .formatted(stepInBandwidths));
  }
}
