package io.sparkpwl.internal.backend;

import org.jspecify.annotations.Nullable;

/**
 * Weighted samples, cut into tiles of {@value #SIZE} neighbours; only the last may be shorter.
 * Plain data that threads share: nobody writes to the arrays.
 */
public final class Tiles {
  public static final int SIZE = 64;

  private final double[] coordinates;
  private final double[] weights;
  private final double[] units;
  private volatile @Nullable CentredPoints centred;
  private volatile @Nullable FloatTiles floats;

  /**
   * @param coordinates finite, in the data's units, one sample after another
   * @param weights not negative, with a sum of at most 1
   * @param units one for each column
   */
  public Tiles(double[] coordinates, double[] weights, double[] units) {
    this.coordinates = coordinates;
    this.weights = weights;
    this.units = units;
  }

  public double[] coordinates() {
    return coordinates;
  }

  public double[] weights() {
    return weights;
  }

  public double[] units() {
    return units;
  }

  public int dimensions() {
    return units.length;
  }

  /** The number of tiles. */
  public int count() {
    return (weights.length + SIZE - 1) / SIZE;
  }

  /** The first sample of a tile; for {@code tile == count()}, the number of samples. */
  public int start(int tile) {
    return Math.min(tile * SIZE, weights.length);
  }

  /** Made on first use. */
  FloatTiles floats() {
    FloatTiles result = floats;
    if (result == null) {
      result = new FloatTiles(this);
      floats = result;
    }
    return result;
  }

  /** The samples as floats about each tile's centre, made on first use. */
  public CentredPoints centred() {
    CentredPoints result = centred;
    if (result == null) {
      result = new CentredPoints(coordinates, units, count(), this::start);
      centred = result;
    }
    return result;
  }
}
