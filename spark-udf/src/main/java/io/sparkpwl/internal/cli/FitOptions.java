package io.sparkpwl.internal.cli;

import io.sparkpwl.internal.backend.DensityKernel;
import io.sparkpwl.ml.KernelDensity;
import java.util.Arrays;
import java.util.Iterator;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Option;

/** The options of {@code kde} that a fitted model can no longer change. */
final class FitOptions {
  @Option(
      names = "--bandwidth",
      paramLabel = "RULE|H[,H...]",
      description = "scott (the default), silverman, sj, cv, or one width or one for each column.")
  @Nullable String bandwidth;

  @Option(
      names = "--kernel",
      paramLabel = "K",
      completionCandidates = KernelNames.class,
      description = "One of ${COMPLETION-CANDIDATES}. Default: gaussian.")
  @Nullable String kernel;

  @Option(
      names = "--tolerance",
      paramLabel = "T",
      description = "The density's relative error. Default: 1e-4.")
  @Nullable Double tolerance;

  @Option(
      names = "--weight-type",
      paramLabel = "reliability|frequency",
      description = "Whether weights are counts (frequency). Default: reliability.")
  @Nullable String weightType;

  @Option(
      names = "--handle-invalid",
      paramLabel = "error|skip",
      description = "What a group that cannot be fitted does. Default: error.")
  @Nullable String handleInvalid;

  @Option(
      names = "--lower",
      paramLabel = "A[,B...]",
      description = "A lower bound for each column; empty for none.")
  @Nullable String lower;

  @Option(
      names = "--upper",
      paramLabel = "A[,B...]",
      description = "An upper bound for each column; empty for none.")
  @Nullable String upper;

  @Option(
      names = "--periods",
      paramLabel = "P[,P...]",
      description = "A period for each column, such as 24 for hours; 0 for none.")
  @Nullable String periods;

  @Option(
      names = "--geographic",
      description = "The columns are longitude and latitude, and the bandwidth is in km.")
  @Nullable Boolean geographic;

  @Option(
      names = "--covariance",
      paramLabel = "diagonal|full",
      description = "With full, the kernel follows the columns' correlation. Default: diagonal.")
  @Nullable String covariance;

  static final class KernelNames implements Iterable<String> {
    @Override
    public Iterator<String> iterator() {
      return DensityKernel.names().iterator();
    }
  }

  boolean anyGiven() {
    return Stream.of(
            bandwidth,
            kernel,
            tolerance,
            weightType,
            handleInvalid,
            lower,
            upper,
            periods,
            geographic,
            covariance)
        .anyMatch(Objects::nonNull);
  }

  KernelDensity estimator() {
    KernelDensity estimator = new KernelDensity();
    Optional.ofNullable(kernel).ifPresent(estimator::setKernel);
    Optional.ofNullable(tolerance).ifPresent(estimator::setTolerance);
    Optional.ofNullable(weightType).ifPresent(estimator::setWeightType);
    Optional.ofNullable(handleInvalid).ifPresent(estimator::setHandleInvalid);
    Optional.ofNullable(geographic).ifPresent(estimator::setGeographic);
    Optional.ofNullable(covariance).ifPresent(estimator::setCovariance);
    perColumn("--lower", lower, Double.NEGATIVE_INFINITY).ifPresent(estimator::setLowerBounds);
    perColumn("--upper", upper, Double.POSITIVE_INFINITY).ifPresent(estimator::setUpperBounds);
    perColumn("--periods", periods, 0).ifPresent(estimator::setPeriods);
    if (bandwidth == null) {
      return estimator;
    }
    if (bandwidth.matches("[a-zA-Z]+")) {
      return estimator.setBandwidthRule(bandwidth);
    }
    try {
      return estimator.setBandwidth(
          Arrays.stream(bandwidth.split(",", -1)).mapToDouble(Double::parseDouble).toArray());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "--bandwidth must be a rule or numbers such as 0.5,2, not '%s'.".formatted(bandwidth), e);
    }
  }

  private static Optional<double[]> perColumn(String flag, @Nullable String list, double none) {
    try {
      return Optional.ofNullable(list)
          .map(
              given ->
                  Arrays.stream(given.split(",", -1))
                      .mapToDouble(
                          text ->
                              text.isBlank()
                                  ? none
                                  : Double.parseDouble(
                                      text.replaceAll("(?i)inf(inity)?", "Infinity")))
                      .toArray());
    } catch (NumberFormatException e) {
      throw new IllegalArgumentException(
          "%s must be a number for each column, such as 0,-inf, not '%s'. A date counts in days from 1970, and a timestamp in seconds."
              .formatted(flag, list),
          e);
    }
  }
}
