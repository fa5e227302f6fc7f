package io.sparkpwl.internal.cli;

import io.sparkpwl.internal.cli.output.StagedOutputs;
import io.sparkpwl.internal.cli.plot.PngPlot;
import io.sparkpwl.internal.picture.Picture;
import io.sparkpwl.internal.picture.PictureOptions;
import io.sparkpwl.ml.KernelDensityModel;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.apache.spark.sql.SparkSession;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** Whether and where a model is drawn. */
final class PlotOptions {
  @Option(
      names = "--plot",
      paramLabel = "FILE.png",
      description = "Draw the density, of one or two columns.")
  @Nullable String path;

  @Option(
      names = "--masses",
      paramLabel = "M",
      split = ",",
      description = "The masses within the plot's contours. Default: 0.5,0.9.")
  @Nullable List<Double> masses;

  /** A plot whose options are sound. */
  record Plot(String path, PictureOptions options, PngPlot png) {
    void draw(KernelDensityModel model, SparkSession spark, StagedOutputs outputs, Console console)
        throws IOException {
      Picture picture =
          Picture.fromJson(
              model.transform(options.toRequest().toFrame(spark)).first().getString(0));
      picture.warnings().forEach(console::warn);
      try (OutputStream file = outputs.create(path)) {
        png.write(picture, file);
      }
    }
  }

  /** Null if none was asked for. */
  @Nullable Plot checked(Console console) {
    if (path == null) {
      if (masses != null) {
        throw console.misuse("--masses needs --plot.");
      }
      return null;
    }
    if (!path.toLowerCase(Locale.ROOT).endsWith(".png")) {
      throw console.misuse("--plot writes a PNG file, so give a path that ends in .png.");
    }
    return new Plot(
        path,
        new PictureOptions(null, Objects.requireNonNullElse(masses, List.of(0.5, 0.9))),
        new PngPlot());
  }
}
