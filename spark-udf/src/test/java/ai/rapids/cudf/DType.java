package ai.rapids.cudf;

public final class DType {
  public static final DType FLOAT64 = new DType(Double.BYTES);

  private final int bytes;

  /** Not cuDF's: some other type of this width. */
  public DType(int bytes) {
    this.bytes = bytes;
  }

  public int getSizeInBytes() {
    return bytes;
  }
}
