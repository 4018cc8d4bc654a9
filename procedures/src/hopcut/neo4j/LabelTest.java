package hopcut.neo4j;

import java.util.List;

/**
 * Whether nodes have one of some labels, for a scan that meets each node many times. In a
 * background read, a yes is remembered only until the next commit, which may take the label away.
 */
final class LabelTest {
  private static final int MOST_SLOTS = 1 << 18;

  private final Store store;
  private final int[] labels;
  private final int slots;
  private final Clock clock;

  /** Triples: a group of 64 ids, the commit at which it was read, and those that passed. */
  private final long[] groups;

  private long commit;

  LabelTest(Store store, List<String> names) {
    this.store = store;
    clock = store.background ? store.clock() : null;
    labels = store.labelIds(names);
    long nodes = store.kernel.dataRead().estimateCountsForNode(-1);
    // A caller's transaction pays for its memory.
    long most = store.background ? MOST_SLOTS : MOST_SLOTS / 64;
    slots = (int) Math.min(most, Long.highestOneBit(nodes / 32 + 1));
    groups = new long[3 * slots];
  }

  boolean passes(long node) {
    if (clock != null && clock.now() != commit) {
      commit = clock.ifSettled();
    }
    int at = 3 * ((int) (node >>> 6) & slots - 1);
    if (groups[at] != node >>> 6 || groups[at + 1] != commit || commit == Clock.UNSETTLED) {
      groups[at] = node >>> 6;
      groups[at + 1] = commit;
      groups[at + 2] = 0;
    }
    if ((groups[at + 2] & 1L << node) == 0 && store.hasAnyLabel(node, labels)) {
      groups[at + 2] |= 1L << node;
    }
    return (groups[at + 2] & 1L << node) != 0;
  }
}
