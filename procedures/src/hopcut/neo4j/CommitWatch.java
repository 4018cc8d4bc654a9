package hopcut.neo4j;

/**
 * Tells whether any commit overlapped a read. Neo4j's reads take no locks, and a commit that has
 * nothing to do with an index can still move the records under one: a node that turns dense has its
 * relationships chained anew, and a property that grows moves to another record.
 */
final class CommitWatch {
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
}
