package io.sparkpwl.internal.ml;

import io.sparkpwl.internal.density.SampleBuffer;
import io.sparkpwl.internal.density.rules.Moments;
import io.sparkpwl.internal.density.samples.SumSpec;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns a census into each group's bandwidths, or into the reason that it has none. */
final class GroupFitter {
  private static final Logger LOG = LoggerFactory.getLogger(GroupFitter.class);

  /** A smaller model keeps its rows, and so can still leave one out after it is fitted. */
  private static final long ROWS_FOR_BINNING = 100_000;

  private static final int GROUPS_NAMED = 20;

  private final Recipe recipe;
  private final Inputs inputs;
  private final List<Group> groups = new ArrayList<>();
  private final Map<String, List<@Nullable String>> keysByFault = new LinkedHashMap<>();

  private GroupFitter(Recipe recipe) {
    this.recipe = recipe;
    this.inputs = recipe.inputs();
  }

  static FittedGroups fit(Recipe recipe, Census census, String groupKind) {
    GroupFitter fitter = new GroupFitter(recipe);
    long leftOut = 0;
    for (Map.Entry<@Nullable String, Census.Tally> entry : census.groups().entrySet()) {
      fitter.add(entry.getKey(), entry.getValue());
      leftOut += entry.getValue().leftOut;
    }
    return fitter.finish(groupKind, leftOut);
  }

  private void add(@Nullable String key, Census.Tally tally) {
    Moments moments = tally.moments;
    double[] bandwidths = bandwidths(moments);
    String fault = faultOfRows(tally);
    if (fault == null && recipe.bandwidth().isEmpty()) {
      fault = faultOfRule(moments, bandwidths);
    }
    if (fault == null) {
      SumSpec spec = new SumSpec(recipe.kernel(), bandwidths, recipe.tolerance());
      groups.add(new Group(key, moments.rows(), moments.heaviest(), moments.others(), spec));
    } else {
      keysByFault.computeIfAbsent(fault, f -> new ArrayList<>()).add(key);
    }
  }

  private double[] bandwidths(Moments moments) {
    List<Double> given = recipe.bandwidth();
    if (given.isEmpty()) {
      return recipe.rule().bandwidths(recipe.kernel(), moments, recipe.frequency());
    }
    double[] bandwidths = new double[moments.dimensions()];
    Arrays.setAll(bandwidths, k -> given.get(k % given.size()));
    return bandwidths;
  }

  private @Nullable String faultOfRows(Census.Tally tally) {
    if (tally.fault != null) {
      return tally.fault;
    }
    if (tally.moments.rows() == 0) {
      return tally.weightless > 0
          ? "all weights in column '%s' are zero; give some rows a positive weight"
              .formatted(inputs.weightCol())
          : noUsableRows();
    }
    if (!(tally.moments.weight() < 1e300)) {
      return "the weights in column '%s' add up to over 1e300; scale them down"
          .formatted(inputs.weightCol());
    }
    if (recipe.leaveOneOut() && isSingle(tally.moments)) {
      return "there is a single row in %s, so leaveOneOut leaves none; add rows, or unset it"
          .formatted(inputs.describeAll());
    }
    return null;
  }

  private boolean isSingle(Moments moments) {
    return moments.rows() == 1 && !(recipe.frequency() && moments.weight() > 1);
  }

  private String noUsableRows() {
    return "there are no usable rows in %s%s; give rows that have no NULL or NaN there"
        .formatted(
            inputs.describeAll(),
            inputs.weightCol() == null ? "" : " and '" + inputs.weightCol() + "'");
  }

  private @Nullable String faultOfRule(Moments moments, double[] bandwidths) {
    String remedy = ", so bandwidthRule cannot be used; set bandwidth";
    if (isSingle(moments)) {
      return "there is a single row in " + inputs.describeAll() + remedy;
    }
    if (recipe.frequency() && moments.weight() <= 1) {
      return "the counts in column '%s' add up to 1 or less%s, or weightType to reliability"
          .formatted(inputs.weightCol(), remedy);
    }
    for (int k = 0; k < bandwidths.length; k++) {
      if (!SumSpec.isBandwidth(bandwidths[k])) {
        String cause =
            bandwidths[k] == 0
                ? " is constant (or its spread is too small for a double)"
                : " has a spread too great for a double";
        return inputs.describe(k) + cause + remedy;
      }
    }
    return null;
  }

  private FittedGroups finish(String groupKind, long leftOut) {
    boolean grouped = inputs.groupCol() != null;
    if (keysByFault.isEmpty() && groups.isEmpty()) {
      throw new IllegalArgumentException("Cannot fit a density: " + noUsableRows() + ".");
    }
    if (!grouped && groups.isEmpty()) {
      throw new IllegalArgumentException(
          "Cannot fit a density: " + keysByFault.keySet().iterator().next() + ".");
    }
    List<@Nullable String> skipped = new ArrayList<>();
    keysByFault.values().forEach(skipped::addAll);
    if (!skipped.isEmpty()) {
      reportSkipped(skipped.size());
    }
    if (leftOut > 0) {
      LOG.warn("Left out {} of the training rows, for a NULL or NaN value.", leftOut);
    }
    boolean binned =
        !recipe.leaveOneOut()
            && groups.stream()
                .anyMatch(g -> g.rows >= ROWS_FOR_BINNING && SampleBuffer.canBin(g.spec));
    boolean weighted = inputs.weightCol() != null;
    return new FittedGroups(
        new FittedGroups.Facts(groupKind, weighted, recipe.frequency(), binned, leftOut),
        groups,
        skipped);
  }

  private void reportSkipped(int count) {
    String report =
        "%d of the %d groups in column '%s'. %s"
            .formatted(
                count,
                count + groups.size(),
                inputs.groupCol(),
                keysByFault.entrySet().stream()
                    .map(entry -> "In %s, %s.".formatted(name(entry.getValue()), entry.getKey()))
                    .collect(Collectors.joining(" ")));
    if (!recipe.skipInvalid()) {
      throw new IllegalArgumentException(
          "Cannot fit " + report + " Or set handleInvalid to skip, and such groups score NULL.");
    }
    if (groups.isEmpty()) {
      throw new IllegalArgumentException("Cannot fit " + report);
    }
    LOG.warn("Skipped {} Their rows score NULL.", report);
  }

  private static String name(List<@Nullable String> keys) {
    String named =
        keys.stream().limit(GROUPS_NAMED).map(GroupKeys::show).collect(Collectors.joining(", "));
    String more =
        keys.size() > GROUPS_NAMED ? " and " + (keys.size() - GROUPS_NAMED) + " more" : "";
    return (keys.size() == 1 ? "group " : "groups ") + named + more;
  }
}
