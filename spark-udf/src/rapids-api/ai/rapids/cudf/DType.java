package ai.rapids.cudf;

public final class DType {
  public static final DType FLOAT64 = new DType();

  public native int getSizeInBytes();
}
