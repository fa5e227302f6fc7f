package io.sparkpwl.internal.fit;

import io.sparkpwl.internal.density.Algorithm;
import io.sparkpwl.internal.density.DensityFit;
import io.sparkpwl.internal.density.fitting.Unfittable.Fault;
import io.sparkpwl.internal.model.GroupKey;
import io.sparkpwl.internal.model.ModelInfo;
import java.io.Serial;
import java.io.Serializable;
import java.util.Collection;
import java.util.HashMap;
import java.util.List;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;

/** What came of fitting some groups. Its size does not depend on their number. */
final class FitReport implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  private static final int GROUPS_NAMED = 20;

  /** The groups that have one fault: how many, and the first of their keys. */
  static final class Faulty implements Serializable {
    @Serial private static final long serialVersionUID = 1;

    long count;
    final TreeSet<GroupKey> first = new TreeSet<>();

    private Faulty add(long more, Collection<GroupKey> keys) {
      count += more;
      first.addAll(keys);
      while (first.size() > GROUPS_NAMED) {
        first.pollLast();
      }
      return this;
    }
  }

  long samples;
  long leftOut;
  boolean binned;

  /** Whether a saved group's samples do not match its fit. */
  boolean disagrees;

  final HashMap<Fault, Faulty> faults = new HashMap<>();

  /** Null until a group is fitted. */
  ModelInfo.@Nullable Totals totals;

  void addFault(GroupKey key, Fault fault) {
    faults.computeIfAbsent(fault, any -> new Faulty()).add(1, List.of(key));
  }

  void addGroup(DensityFit fit, Algorithm algorithm) {
    binned |= fit.isBinned();
    add(new ModelInfo.Totals(1, fit.weights().rows(), fit, algorithm));
  }

  private void add(ModelInfo.Totals more) {
    ModelInfo.Totals before = totals;
    if (before == null) {
      totals = more;
      return;
    }
    ModelInfo.Totals larger =
        more.largest().weights().rows() > before.largest().weights().rows() ? more : before;
    totals =
        new ModelInfo.Totals(
            before.groups() + more.groups(),
            before.rows() + more.rows(),
            larger.largest(),
            larger.algorithm());
  }

  void merge(FitReport that) {
    samples += that.samples;
    leftOut += that.leftOut;
    binned |= that.binned;
    disagrees |= that.disagrees;
    that.faults.forEach(
        (fault, more) -> faults.merge(fault, more, (a, b) -> a.add(b.count, b.first)));
    if (that.totals != null) {
      add(that.totals);
    }
  }
}
