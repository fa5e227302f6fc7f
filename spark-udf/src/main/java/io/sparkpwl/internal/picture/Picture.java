package io.sparkpwl.internal.picture;

import com.fasterxml.jackson.core.JsonProcessingException;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.UncheckedIOException;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that a picture of a density shows, for Matplotlib and for Java2D to draw alike.
 *
 * @param axes one or two
 * @param groupLabel the group columns; empty if there are none
 * @param contourLabels one for each of a layer's levels
 * @param aspect the length of a unit of y over that of a unit of x; 0 if it is free
 * @param heat null unless it is a heat map
 * @param warnings for the user, of what the picture may hide
 */
public record Picture(
    List<PictureAxis> axes,
    String densityLabel,
    String groupLabel,
    List<String> contourLabels,
    double aspect,
    @Nullable HeatScale heat,
    List<Layer> layers,
    List<String> warnings) {

  /**
   * One group's grid.
   *
   * @param lower the first point
   * @param upper the last point
   * @param points along each axis, evenly spaced
   * @param densities with the last axis changing fastest
   * @param levels the densities of its contours
   */
  @SuppressWarnings("ArrayRecordComponent") // Large, and never compared.
  public record Layer(
      String label,
      List<Double> lower,
      List<Double> upper,
      int points,
      double[] densities,
      List<Double> levels) {
    /** The coordinate at an index of the grid, which need not be whole. */
    public double coordinate(int axis, double index) {
      double share = index / (points - 1);
      return lower.get(axis) * (1 - share) + upper.get(axis) * share;
    }
  }

  public String toJson() {
    try {
      return new ObjectMapper().writeValueAsString(this);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }

  public static Picture fromJson(String json) {
    try {
      return new ObjectMapper().readValue(json, Picture.class);
    } catch (JsonProcessingException e) {
      throw new UncheckedIOException(e);
    }
  }
}
