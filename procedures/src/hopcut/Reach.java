package hopcut;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** One way to answer pair questions. Each gives the answers of the live graph. */
interface Reach {
  boolean reaches(long source, long target);

  /** False only if the pair is surely unreachable. It never searches far. */
  default boolean mayReach(long source, long target) {
    return reaches(source, target);
  }

  /**
   * Adds source and target of each reachable pair to `found`, for the sources from `first` on.
   * Returns where to go on, since it pauses once {@link #full} says so.
   */
  int pairs(long[] sources, int first, long[] targets, LongArrayList found);

  static boolean full(LongArrayList found, long[] targets) {
    // Each part reads all targets again, so it must be large enough to pay for that.
    return found.size() > Math.max(1 << 20, 32L * targets.length);
  }
}
