package io.sparkpwl.internal.density.geometry;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.io.Serial;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegrator;
import org.apache.commons.math3.analysis.integration.gauss.GaussIntegratorFactory;
import org.apache.commons.math3.geometry.euclidean.threed.Vector3D;
import org.apache.commons.math3.util.FastMath;

/**
 * Longitude and latitude in degrees, on the Earth. The kernel's coordinates are the unit vector, so
 * that its distance is the chord. The bandwidth is in km, and the density is per km².
 */
public final class SphereGeometry extends Geometry {
  @Serial private static final long serialVersionUID = 1;

  public static final double RADIUS_KM = 6371.0088;

  /** On [-1, 1]. It is exact to rounding for every profile, out to where that matters. */
  private static final GaussIntegrator QUADRATURE = new GaussIntegratorFactory().legendre(64);

  private static final double NEGLIGIBLE_LOG_PROFILE = -45;

  public SphereGeometry(double bandwidth) {
    super(new double[] {bandwidth, bandwidth});
  }

  /** The least bandwidth beside which the rounding of a unit vector is within the tolerance. */
  public static double leastBandwidth(double tolerance) {
    return RADIUS_KM * 4e-15 / tolerance;
  }

  /** The column whose value is no longitude, or no latitude; or else -1. */
  public static int invalidColumn(double[] degrees) {
    return Math.abs(degrees[1]) > 90 ? 1 : Math.abs(degrees[0]) > 360 ? 0 : -1;
  }

  /** FastMath is plain Java, so that a saved sample is found again from its row in any JVM. */
  public static void unitVector(double[] degrees, double[] vector) {
    double longitude = Math.toRadians(degrees[0] - 360 * Math.floor(degrees[0] / 360 + 0.5));
    double latitude = Math.toRadians(degrees[1]);
    double fromAxis = Math.abs(degrees[1]) == 90 ? 0 : FastMath.cos(latitude);
    vector[0] = fromAxis * FastMath.cos(longitude);
    vector[1] = fromAxis * FastMath.sin(longitude);
    vector[2] = FastMath.sin(latitude);
  }

  @Override
  public double[] shape() {
    return new double[] {SPHERE};
  }

  @Override
  boolean isSound() {
    return bandwidths[0] <= MOST_WIDTHS * 2 * RADIUS_KM;
  }

  @Override
  public boolean suits(DensityKernel kernel, double tolerance) {
    return super.suits(kernel, tolerance) && bandwidths[0] >= leastBandwidth(tolerance);
  }

  @Override
  public boolean holds(double[] sample) {
    return Math.abs(new Vector3D(sample).getNorm() - 1) < 1e-9;
  }

  @Override
  public Axis range(int column) {
    return column == 0 ? new Axis(-180, 180, false) : new Axis(-90, 90, false);
  }

  @Override
  public SumSpec spec(DensityKernel kernel, double tolerance) {
    double unit = bandwidths[0] / RADIUS_KM;
    return new SumSpec(kernel, new double[] {unit, unit, unit}, tolerance);
  }

  /** The area within a chord c is π c², as on a plane, but there is none beyond the diameter. */
  @Override
  public double logPeak(DensityKernel kernel) {
    double diameter = diameter();
    double logArea = 2 * Math.log(bandwidths[0]);
    if (kernel.logProfile(diameter) < NEGLIGIBLE_LOG_PROFILE) {
      return kernel.logPeak(2) - logArea;
    }
    double half = diameter / 2;
    double mass = QUADRATURE.integrate(t -> (t + 1) * kernel.profile(half * (t + 1))) * half * half;
    return -Math.log(2 * Math.PI * mass) - logArea;
  }

  /** In bandwidths. */
  private double diameter() {
    return 2 * RADIUS_KM / bandwidths[0];
  }

  @Override
  public boolean toKernel(double[] user, double[] kernel) {
    unitVector(user, kernel);
    return true;
  }

  @Override
  public void toUser(double[] kernel, double[] user) {
    user[0] = Math.toDegrees(Math.atan2(kernel[1], kernel[0]));
    user[1] = Math.toDegrees(Math.atan2(kernel[2], Math.hypot(kernel[0], kernel[1])));
  }

  @Override
  public void draw(DensityKernel kernel, double[] sample, KernelDraws draws, double[] user) {
    double halfChord = draws.planarRadiusWithin(kernel, diameter()) / diameter();
    double bearing = draws.angle();
    Vector3D centre = new Vector3D(sample);
    Vector3D one = centre.orthogonal();
    double aside = 2 * halfChord * Math.sqrt(1 - halfChord * halfChord);
    Vector3D drawn =
        new Vector3D(
            1 - 2 * halfChord * halfChord,
            centre,
            aside * Math.cos(bearing),
            one,
            aside * Math.sin(bearing),
            centre.crossProduct(one));
    toUser(drawn.toArray(), user);
  }

  @Override
  public double reach(double[] user, int column, double count) {
    double angle = 2 * Math.asin(Math.min(1, count / diameter()));
    if (column == 1) {
      return Math.toDegrees(angle);
    }
    boolean overAPole = Math.toDegrees(angle) + Math.abs(user[1]) >= 90;
    return overAPole
        ? 180
        : Math.toDegrees(Math.asin(Math.sin(angle) / Math.cos(Math.toRadians(user[1]))));
  }
}
