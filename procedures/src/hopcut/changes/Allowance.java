package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import java.util.concurrent.atomic.AtomicLong;

/**
 * What was recorded for an index since a builder last listed the records. After a gap no more are
 * needed until the next builder comes, as that one will delete it.
 */
final class Allowance {
  final String token;
  private final AtomicLong changes;
  private final AtomicLong updates = new AtomicLong();
  private volatile boolean ended;

  /** What to write, and what it was charged. */
  final class Charge {
    final Change record;
    private final int changesCharged;
    private final int updatesCharged;

    private Charge(Change change, CatalogEntry entry) {
      updatesCharged = change.updates();
      changesCharged = Math.max(1, change.size()) - updatesCharged;
      boolean manyChanges = changes.addAndGet(changesCharged) > entry.changeLimit();
      boolean manyUpdates = updates.addAndGet(updatesCharged) > entry.updateLimit();
      if (change.gap() || !manyChanges && !manyUpdates) {
        record = change;
      } else if (manyChanges) {
        record = Change.tooMany(entry.changeLimit(), "changes");
      } else {
        record = Change.tooMany(entry.updateLimit(), "updates of tracked properties");
      }
    }

    void finish(boolean committed) {
      if (!committed) {
        changes.addAndGet(-changesCharged);
        updates.addAndGet(-updatesCharged);
      } else if (record.gap()) {
        ended = true;
      }
    }
  }

  Allowance(String token, long spent) {
    this.token = token;
    changes = new AtomicLong(spent);
  }

  boolean ended() {
    return ended;
  }

  Charge charge(Change change, CatalogEntry entry) {
    return new Charge(change, entry);
  }
}
