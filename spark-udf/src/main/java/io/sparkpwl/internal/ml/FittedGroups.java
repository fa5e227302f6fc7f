package io.sparkpwl.internal.ml;

import java.io.Serial;
import java.io.Serializable;
import java.util.HashMap;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A fitted model but for its samples. Groups are numbered by their place in {@link #groups}. */
final class FittedGroups implements Serializable {
  @Serial private static final long serialVersionUID = 1;

  /**
   * How the model was fitted.
   *
   * @param groupKind as {@link Inputs#groupKind} gives it
   * @param binned whether bins stand for the dense rows, which then cannot be left out
   * @param leftOut the rows that had a NULL or NaN
   */
  record Facts(String groupKind, boolean weighted, boolean frequency, boolean binned, long leftOut)
      implements Serializable {
    boolean grouped() {
      return !groupKind.isEmpty();
    }
  }

  final Facts facts;

  /** At least one. */
  final List<Group> groups;

  /** The keys of the groups that could not be fitted. */
  final List<@Nullable String> skipped;

  private final HashMap<@Nullable String, Integer> numbers = new HashMap<>();

  FittedGroups(Facts facts, List<Group> groups, List<@Nullable String> skipped) {
    this.facts = facts;
    this.groups = groups;
    this.skipped = skipped;
    for (Group group : groups) {
      numbers.put(group.key, numbers.size());
    }
  }

  int dimensions() {
    return groups.get(0).spec.dimensions();
  }

  /** The group's number, or -1 if it was unseen or skipped. */
  int numberOf(@Nullable String key) {
    return facts.grouped() ? numbers.getOrDefault(key, -1) : 0;
  }

  long rows() {
    return groups.stream().mapToLong(group -> group.rows).sum();
  }

  /** The size by which samples count against the broadcast size. */
  long bytesOf(long samples) {
    return samples * (dimensions() + 1) * Double.BYTES;
  }
}
