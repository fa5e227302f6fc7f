package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.density.geometry.Axis;
import io.sparkpwl.internal.density.geometry.Geometry;
import io.sparkpwl.internal.density.geometry.Space;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.InputColumns;
import java.util.Comparator;
import java.util.stream.Collectors;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Tells the user which groups could not be fitted, why, and what to do. */
public final class FaultMessages {
  private static final Logger LOG = LoggerFactory.getLogger(FaultMessages.class);

  private FaultMessages() {}

  /** Throws unless a group was fitted and the others may be skipped; logs what was left out. */
  static void check(FitRequest request, Space space, FitReport report) {
    InputColumns inputs = request.inputs();
    long fitted = report.totals == null ? 0 : report.totals.groups();
    if (fitted == 0 && (report.faults.isEmpty() || !inputs.grouped())) {
      Fault fault =
          report.faults.keySet().stream().findFirst().orElse(new Fault(Kind.NO_USABLE_ROWS, 0));
      throw new IllegalArgumentException(
          "Cannot fit a density: " + describe(fault, inputs, space) + ".");
    }
    if (!report.faults.isEmpty()) {
      String faults = describeGroups(report, fitted, inputs, space);
      if (!request.skipInvalid()) {
        throw new IllegalArgumentException(
            "Cannot fit " + faults + " Or set handleInvalid to skip, and such groups score NULL.");
      }
      if (fitted == 0) {
        throw new IllegalArgumentException("Cannot fit " + faults);
      }
      LOG.warn("Skipped {} Their rows score NULL.", faults);
    }
    if (report.leftOut > 0) {
      LOG.warn("Left out {} of the training rows, for a NULL or NaN value.", report.leftOut);
    }
  }

  private static String describeGroups(
      FitReport report, long fitted, InputColumns inputs, Space space) {
    long count = report.faults.values().stream().mapToLong(faulty -> faulty.count).sum();
    String faults =
        report.faults.entrySet().stream()
            .sorted(Comparator.comparing(entry -> entry.getValue().first.first()))
            .map(
                e ->
                    "In %s, %s.".formatted(name(e.getValue()), describe(e.getKey(), inputs, space)))
            .collect(Collectors.joining(" "));
    return "%d of the %d groups in %s. %s"
        .formatted(count, count + fitted, inputs.describeGroups(), faults);
  }

  private static String name(FitReport.Faulty groups) {
    long more = groups.count - groups.first.size();
    return (groups.count == 1 ? "group " : "groups ")
        + groups.first.stream().map(GroupKey::toString).collect(Collectors.joining(", "))
        + (more > 0 ? " and " + more + " more" : "");
  }

  public static String describe(Fault fault, InputColumns inputs, Space space) {
    int first = fault.columns().get(0);
    String column = inputs.describe(first);
    Axis axis = space.axis(first);
    String weights = "column '" + inputs.weightCol() + "'";
    String badWeight = " weight; filter such rows out, or give them a weight of 0 or more";
    String noRule = ", so bandwidthRule cannot be used; ";
    return switch (fault.kind()) {
      case INFINITE_VALUE ->
          column + " has an infinite value; filter such rows out, or make them NULL";
      case NEGATIVE_WEIGHT -> weights + " has a negative" + badWeight;
      case INFINITE_WEIGHT -> weights + " has an infinite" + badWeight;
      case NO_USABLE_ROWS ->
          "there are no usable rows in %s%s; give rows that have no NULL or NaN there"
              .formatted(
                  inputs.describeAll(),
                  inputs.weightCol() == null ? "" : " and '" + inputs.weightCol() + "'");
      case ALL_WEIGHTS_ZERO ->
          "all weights in " + weights + " are zero; give some rows a positive weight";
      case TOO_HEAVY -> "the weights in " + weights + " add up to over 1e300; scale them down";
      case SINGLE_ROW_TO_LEAVE_OUT ->
          "there is a single row in %s, so leaveOneOut leaves none; add rows, or unset it"
              .formatted(inputs.describeAll());
      case SINGLE_ROW_FOR_RULE ->
          "there is a single row in " + inputs.describeAll() + noRule + "set bandwidth";
      case COUNTS_TOO_LOW_FOR_RULE ->
          "the counts in %s add up to 1 or less%sset bandwidth, or weightType to reliability"
              .formatted(weights, noRule);
      case NO_SPREAD ->
          "%s is constant (or its spread is too small for a double)%sset bandwidth, or rescale a column of tiny values"
              .formatted(column, noRule);
      case SPREAD_TOO_GREAT ->
          "%s has a spread too great for a double%srescale it, dividing by about its largest value"
              .formatted(column, noRule);
      case OUTSIDE ->
          space.geographic()
              ? inputs.describeOffTheGlobe(first)
              : "%s has a value beyond its bounds, %s and %s; filter such rows out, or widen lowerBounds and upperBounds"
                  .formatted(column, axis.lower(), axis.upper());
      case COLLINEAR ->
          "%s are collinear, so there is no full covariance; drop one of them, or set covariance to diagonal"
              .formatted(
                  fault.columns().stream()
                      .map(inputs::describe)
                      .collect(Collectors.joining(" and ")));
      case MOSTLY_ONE_VALUE ->
          "one value fills most of %s%sfilter that value out, or use scott or a bandwidth"
              .formatted(inputs.describeAll(), ", so this bandwidthRule would shrink to nothing; ");
      case NO_SOLUTION ->
          "bandwidthRule finds no best bandwidth for %s; use scott, or set bandwidth"
              .formatted(inputs.describeAll());
      case CELLS_TOO_COARSE ->
          "%s has so long a tail that sj cannot resolve its peak; fit its logarithm or a sample of the rows, or set bandwidth"
              .formatted(column);
      case TOO_WIDE ->
          "the bandwidth of %s is over %d times %s; set a narrower one"
              .formatted(
                  column,
                  Geometry.MOST_WIDTHS,
                  space.geographic()
                      ? "the Earth's diameter"
                      : axis.periodic() ? "its period" : "the width of its bounds");
      case TOO_NARROW ->
          "the bandwidth of %s is too narrow for doubles to keep the tolerance on the globe; set a wider one, in km, or a looser tolerance"
              .formatted(inputs.describeAll());
    };
  }
}
