package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.Summary;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.model.GroupKey;
import java.io.Serializable;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a group gets its fit: from its rows, or from a saved model. */
interface GroupFitter extends Serializable {
  /** Null if the group has no fit, and then the report says why. */
  @Nullable DensityFit fitLarge(GroupKey key, RowTally tally, FitReport report);

  /**
   * Null if the group has no fit, and then the report says why.
   *
   * @param saved the group's fit, if it is being loaded
   */
  @Nullable Density fitSmall(
      GroupKey key, Summary rows, @Nullable DensityFit saved, FitReport report);

  /** Fits each group to its rows. */
  record FromRows(DensityOptions options) implements GroupFitter {
    @Override
    public @Nullable DensityFit fitLarge(GroupKey key, RowTally tally, FitReport report) {
      try {
        return options.fit(tally);
      } catch (Unfittable e) {
        report.addFault(key, e.fault());
        return null;
      }
    }

    @Override
    public @Nullable Density fitSmall(
        GroupKey key, Summary rows, @Nullable DensityFit saved, FitReport report) {
      try {
        return rows.fit(options);
      } catch (Unfittable e) {
        report.addFault(key, e.fault());
        return null;
      }
    }
  }

  /** Gives each group its saved fit, and notes any whose samples disagree with it. */
  record FromSaved(Map<GroupKey, DensityFit> large, ModelBuilder.SampleCheck check)
      implements GroupFitter {
    @Override
    public @Nullable DensityFit fitLarge(GroupKey key, RowTally tally, FitReport report) {
      return checked(large.get(key), tally, report);
    }

    @Override
    public @Nullable Density fitSmall(
        GroupKey key, Summary rows, @Nullable DensityFit saved, FitReport report) {
      DensityFit fit = checked(saved, rows.tally(), report);
      return fit == null ? null : rows.withFit(fit);
    }

    private @Nullable DensityFit checked(
        @Nullable DensityFit fit, RowTally samples, FitReport report) {
      if (fit == null ? samples.seen() > 0 : !check.agrees(fit, samples)) {
        report.disagrees = true;
        return null;
      }
      return fit;
    }
  }
}
