package hopcut;

import java.lang.reflect.Method;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.storageengine.api.TransactionIdStore;

/**
 * The database's own count of commits. It moves before a commit shows in the store, so whatever was
 * read while it stood still is of one state of the graph.
 */
final class Clock {
  static final long UNSETTLED = -1;
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(1);

  private final TransactionIdStore ids;
  private final Method lastApplied;

  Clock(TransactionIdStore ids) {
    this.ids = ids;
    lastApplied = method("getLastClosedTransactionId", "getHighestGapFreeClosedTransactionId");
  }

  private static Method method(String inNeo4j5, String later) {
    for (Method method : TransactionIdStore.class.getMethods()) {
      if (method.getName().equals(inNeo4j5) || method.getName().equals(later)) {
        return method;
      }
    }
    throw new IllegalStateException("This Neo4j version is not supported by hopcut.");
  }

  long now() {
    return ids.getLastCommittedTransactionId();
  }

  /**
   * Waits until every commit counted so far shows whole, and returns that count or UNSETTLED. Such
   * commits hold all their locks already, so they cannot be waiting for the caller.
   */
  long settle() {
    long committed = now();
    long deadline = System.nanoTime() + PATIENCE;
    while (applied() < committed) {
      if (System.nanoTime() > deadline) {
        return UNSETTLED;
      }
      LockSupport.parkNanos(20_000);
    }
    return committed;
  }

  private long applied() {
    try {
      return (Long) lastApplied.invoke(ids);
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }
}
