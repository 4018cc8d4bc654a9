package hopcut.neo4j;

import java.lang.reflect.Method;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.storageengine.api.TransactionIdStore;

/**
 * The database's own count of commits. It moves before a commit shows in the store, so whatever was
 * read while it stood still is of one state of the graph.
 */
public final class Clock {
  static final long UNSETTLED = -1;

  private static final Method LAST_CLOSED =
      Releases.method(
          TransactionIdStore.class,
          "getLastClosedTransactionId",
          "getHighestGapFreeClosedTransactionId");

  private static final Map<String, Clock> BY_DATABASE = new ConcurrentHashMap<>();

  private final TransactionIdStore ids;

  Clock(TransactionIdStore ids) {
    this.ids = ids;
  }

  /** Null if the plugin did not start with the database. */
  static Clock of(String database) {
    return BY_DATABASE.get(database);
  }

  /** Returns what withdraws it. */
  Runnable publishFor(String database) {
    BY_DATABASE.put(database, this);
    return () -> BY_DATABASE.remove(database, this);
  }

  public long now() {
    return ids.getLastCommittedTransactionId();
  }

  /** The count, unless a commit does not show whole yet. */
  long ifSettled() {
    long committed = now();
    return showsWhole(committed) ? committed : UNSETTLED;
  }

  private boolean showsWhole(long commit) {
    return (Long) Releases.call(LAST_CLOSED, ids) >= commit;
  }

  /**
   * Waits until every commit counted so far shows whole, and returns that count. Such commits hold
   * all their locks already, so they cannot be waiting for the caller.
   */
  public long settle(Meter meter) {
    long committed = now();
    while (!showsWhole(committed)) {
      meter.check();
      LockSupport.parkNanos(20_000);
    }
    return committed;
  }
}
