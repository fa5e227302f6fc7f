package io.sparkpwl.internal.backend;

/** Narrows arrays, for kernels that work in floats. */
public final class Floats {
  private Floats() {}

  public static float[] of(double[] doubles) {
    float[] floats = new float[doubles.length];
    for (int i = 0; i < floats.length; i++) {
      floats[i] = (float) doubles[i];
    }
    return floats;
  }
}
