package io.sparkpwl.internal.picture;

import io.sparkpwl.internal.request.ModelRequest;
import java.util.List;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * What a user can choose of a picture.
 *
 * @param points along each column; null for as many as the bandwidth needs
 * @param masses of the contours, in two dimensions
 */
public record PictureOptions(@Nullable Integer points, List<Double> masses) {
  /** As many as there are dash patterns that one can tell apart. */
  public static final int MOST_MASSES = 5;

  private static final String AUTOMATIC = "auto";

  public PictureOptions {
    masses = masses.stream().distinct().sorted().toList();
    if (masses.size() > MOST_MASSES || !masses.stream().allMatch(mass -> mass > 0 && mass <= 1)) {
      throw new IllegalArgumentException(
          "Contours need up to %d masses, each above 0 and at most 1, but were given %s."
              .formatted(MOST_MASSES, masses));
    }
  }

  public static PictureOptions in(ModelRequest request) {
    return new PictureOptions(
        request.text(0).equals(AUTOMATIC) ? null : request.int32(0),
        IntStream.range(1, request.arguments().size()).mapToObj(request::number).toList());
  }

  public ModelRequest toRequest() {
    Stream<Object> first = Stream.of("plot", points == null ? AUTOMATIC : points);
    return new ModelRequest(Stream.concat(first, masses.stream()).map(String::valueOf).toList());
  }
}
