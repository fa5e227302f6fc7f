package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Density;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.DensityOptions;
import io.sparkpwl.internal.density.fitting.RowTally;
import io.sparkpwl.internal.density.fitting.Summary;
import io.sparkpwl.internal.density.fitting.Unfittable;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.density.fitting.Unfittable.Kind;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.runtime.TaskBackend;
import java.io.Serializable;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** How a group gets its fit: from its rows, or from a saved model. */
interface GroupFitter extends Serializable {
  /** In the order of the tallies. A group with no fit has null, and then the report says why. */
  Map<GroupKey, @Nullable DensityFit> fitLarge(
      NavigableMap<GroupKey, RowTally> tallies, TrainingRows rows, FitReport report);

  RowTally newTally(int dimensions);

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
    public RowTally newTally(int dimensions) {
      return options.newTally(dimensions);
    }

    @Override
    public Map<GroupKey, @Nullable DensityFit> fitLarge(
        NavigableMap<GroupKey, RowTally> tallies, TrainingRows rows, FitReport report) {
      Map<GroupKey, @Nullable DensityFit> fits = new TreeMap<>();
      List<GroupKey> unread = new ArrayList<>();
      tallies.forEach(
          (key, tally) -> {
            try {
              options.check(tally);
              if (options.needsSecondTally()) {
                unread.add(key);
              } else {
                fits.put(key, options.fit(tally));
              }
            } catch (Unfittable e) {
              report.addFault(key, e.fault());
              fits.put(key, null);
            }
          });
      for (boolean fine = false; !unread.isEmpty(); fine = true) {
        List<GroupKey> keys = List.copyOf(unread);
        List<SecondPass.Outcome> outcomes =
            new SecondPass(options, keys, keys.stream().map(tallies::get).toList(), fine).run(rows);
        unread.clear();
        for (int i = 0; i < keys.size(); i++) {
          Fault fault = outcomes.get(i).fault();
          fits.put(keys.get(i), outcomes.get(i).fit());
          if (fault != null && fault.kind() == Kind.CELLS_TOO_COARSE && !fine) {
            unread.add(keys.get(i));
          } else if (fault != null) {
            report.addFault(keys.get(i), fault);
          }
        }
      }
      return fits;
    }

    @Override
    public @Nullable Density fitSmall(
        GroupKey key, Summary rows, @Nullable DensityFit saved, FitReport report) {
      try {
        return rows.fit(options, TaskBackend.onCpu());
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
    public RowTally newTally(int dimensions) {
      return new RowTally(dimensions);
    }

    @Override
    public Map<GroupKey, @Nullable DensityFit> fitLarge(
        NavigableMap<GroupKey, RowTally> tallies, TrainingRows rows, FitReport report) {
      Map<GroupKey, @Nullable DensityFit> fits = new TreeMap<>();
      tallies.forEach((key, tally) -> fits.put(key, checked(large.get(key), tally, report)));
      return fits;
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
