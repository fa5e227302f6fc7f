package io.sparkpwl.internal.density.tiles;

import io.sparkpwl.internal.backend.Tiles;
import io.sparkpwl.internal.density.samples.SampleTree;
import java.util.Arrays;

/** A tree with all that a {@link TileScan} needs beside it. Threads share it. */
public final class TiledTree {
  final SampleTree tree;

  /** The tree's leaves, whose weights are shares of the tree's. */
  final Tiles tiles;

  final NodeMoments moments;
  final TileDepths depths;

  public TiledTree(SampleTree tree) {
    this.tree = tree;
    double[] shares = new double[tree.weights.length];
    Arrays.setAll(shares, sample -> tree.weights[sample] / tree.weight(0));
    tiles = new Tiles(tree.coordinates, shares, tree.spec.units());
    depths = new TileDepths(tree, tiles);
    moments = new NodeMoments(tree, TileScan.PLATEAU_SHARE * tree.spec.tolerance());
  }
}
