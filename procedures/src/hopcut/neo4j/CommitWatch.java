package hopcut.neo4j;

import java.util.function.Supplier;

/**
 * Tells whether any commit overlapped a read. Neo4j's reads take no locks, and a commit that has
 * nothing to do with an index can still move the records under one: a node that turns dense has its
 * relationships chained anew, and a property that grows moves to another record.
 */
final class CommitWatch {
  private static final int MOST_REPEATS = 4;

  private final Store store;
  private final Clock clock;
  private long settled = Clock.UNSETTLED;

  CommitWatch(Store store) {
    this.store = store;
    clock = store.clock();
  }

  void beginRead() {
    if (clock != null && clock.now() != settled) {
      settled = clock.ifSettled();
    }
  }

  /** If so, it waits until those commits show whole, so that a second read is past them. */
  boolean disturbed() {
    if (clock == null || clock.now() == settled) {
      return false;
    }
    settled = clock.settle(store.meter);
    return true;
  }

  /**
   * The result of a short read, which is made again while commits overlap it, a few times at most.
   */
  <T> T steadily(Supplier<T> read) {
    beginRead();
    T result = read.get();
    for (int again = 0; again < MOST_REPEATS && disturbed(); again++) {
      result = read.get();
    }
    return result;
  }
}
