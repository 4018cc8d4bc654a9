package hopcut.neo4j;

import java.lang.reflect.Method;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.storageengine.api.TransactionIdStore;

/**
 * The database's own count of commits. It moves before a commit shows in the store, so whatever was
 * read while it stood still is of one state of the graph.
 */
public final class Clock {
  private static final Method LAST_CLOSED =
      Releases.method(
          TransactionIdStore.class,
          "getLastClosedTransactionId",
          "getHighestGapFreeClosedTransactionId");

  private final TransactionIdStore ids;

  Clock(TransactionIdStore ids) {
    this.ids = ids;
  }

  public long now() {
    return ids.getLastCommittedTransactionId();
  }

  /**
   * Waits until every commit counted so far shows whole, and returns that count. Such commits hold
   * all their locks already, so they cannot be waiting for the caller.
   */
  public long settle(Meter meter) {
    long committed = now();
    while ((Long) Releases.call(LAST_CLOSED, ids) < committed) {
      meter.check();
      LockSupport.parkNanos(20_000);
    }
    return committed;
  }
}
