package io.sparkpwl.internal.cli;

import static io.sparkpwl.internal.cli.Run.pwl;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.within;

import io.sparkpwl.testing.Slow;
import java.awt.Rectangle;
import java.awt.image.BufferedImage;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import javax.imageio.ImageIO;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

@Slow
class KdePlotTest {
  @TempDir Path folder;

  @Test
  void drawsACurveForEachGroupAndPrintsRowsOnlyIfAsked() throws IOException {
    Path train = Files.writeString(folder.resolve("a.csv"), "x,g\n0,a\n8,b\n20,b\n");
    Path png = folder.resolve("curves.png");
    Path model = folder.resolve("model");
    Object[] fit = {"kde", "--train", train, "--columns=x", "--group=g", "--bandwidth=1"};
    assertThat(pwl(fit, "--plot", png, "--save", model).result()).isEmpty();
    // One row's peak is twice as high as each of two rows'.
    Rectangle first = around(png, rgb -> rgb == 0x1f77b4, 0.9);
    Rectangle second = around(png, rgb -> rgb == 0xff7f0e, 0.9);
    assertThat(first.getHeight() / second.getHeight()).isCloseTo(2, within(0.05));
    assertThat(first.getMaxX()).isLessThan(second.getMinX());

    byte[] drawn = Files.readAllBytes(png);
    Object[] again = {"kde", "--model", model, "--plot", png};
    pwl(again).failsWith("curves.png", "--overwrite");
    assertThat(pwl(again, "--overwrite", "--grid=3", "--format=csv").lastColumn()).hasSize(6);
    assertThat(pwl(again, "--overwrite", "--score", train, "--format=csv").lastColumn()).hasSize(3);
    assertThat(png).hasBinaryContent(drawn);
  }

  @Test
  void aHeatMapIsDarkestWhereTheRowsAre() throws IOException {
    Path train = Files.writeString(folder.resolve("a.csv"), "x,y\n2,9\n");
    Path png = folder.resolve("map.PNG");
    Object[] square = {"--columns=x,y", "--periods=12,12", "--bandwidth=1", "--masses=0.5"};
    pwl("kde", "--train", train, square, "--plot", png).result();
    BufferedImage image = ImageIO.read(png.toFile());
    Rectangle blue = around(png, rgb -> (rgb & 0xff) > 0x90 && rgb >> 8 < 0x2640, 0.6);
    assertThat(blue.getCenterX() / image.getWidth()).isBetween(0.15, 0.25);
    assertThat(blue.getCenterY() / image.getHeight()).isBetween(0.2, 0.3);
  }

  @Test
  void aMistakeLeavesNoOutput() throws IOException {
    String rows =
        IntStream.range(0, 13)
            .mapToObj(i -> i + ",1,2")
            .collect(Collectors.joining("\n", "x,y,z\n", "\n"));
    Path train = Files.writeString(folder.resolve("a.csv"), rows);
    Object[] fit = {"kde", "--train", train, "--bandwidth=1", "--save", folder.resolve("model")};
    Object[] plot = {"--plot", folder.resolve("a.png")};
    pwl(fit, plot, "--columns=x,y,z").failsWith("one or two dimensions", "3");
    pwl(fit, plot, "--columns=y", "--group=x").failsWith("12 groups", "13");
    pwl(fit, plot, "--columns=x,y", "--masses=90").failsWith("at most 1", "90");
    pwl(fit, "--columns=x", "--masses=0.5").failsWith("--plot");
    pwl(fit, "--columns=x", "--plot", folder.resolve("a.svg")).failsWith(".png");
    pwl("kde", "--model=m", plot, "--format=csv").failsWith("--score");
    assertThat(folder.toFile().list()).containsExactly("a.csv");
  }

  /** The box around the pixels of a colour, in this share of the image from the left. */
  private static Rectangle around(Path png, IntPredicate colour, double share) throws IOException {
    BufferedImage image = ImageIO.read(png.toFile());
    Rectangle box = new Rectangle(-1, -1);
    for (int x = 0; x < share * image.getWidth(); x++) {
      for (int y = 0; y < image.getHeight(); y++) {
        if (colour.test(image.getRGB(x, y) & 0xffffff)) {
          box.add(x, y);
        }
      }
    }
    return box;
  }
}
