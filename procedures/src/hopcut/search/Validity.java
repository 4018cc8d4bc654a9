package hopcut.search;

import hopcut.image.IndexTracker;
import hopcut.image.Indexes;
import hopcut.image.Overlay;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import hopcut.neo4j.TransactionLocal;
import java.lang.ref.WeakReference;
import java.util.concurrent.atomic.LongAdder;
import org.neo4j.graphdb.Transaction;

/** Tells whether what one call found out still holds for a later call of its transaction. */
final class Validity {
  private final Indexes indexes;
  private final String name;
  private final Subgraph asked;
  private final LongAdder route;
  private final TransactionLocal.Owner owner;
  private final boolean sawAll;

  /** All that the call read. It is empty if the call also read the store. */
  private final WeakReference<Overlay> overlay;

  private long time;
  private long writes;

  Validity(
      Indexes indexes,
      String name,
      Subgraph asked,
      long time,
      Overlay overlay,
      LongAdder route,
      TransactionLocal.Owner owner,
      Store store) {
    this.indexes = indexes;
    this.name = name;
    this.asked = asked;
    this.time = time;
    this.overlay = new WeakReference<>(overlay);
    this.route = route;
    this.owner = owner;
    writes = owner.writes();
    sawAll = store.seesAllOf(asked);
  }

  /** If so, the call counts as answered in the way of the first. */
  boolean holdsFor(Transaction tx) {
    long now = indexes.database.clock.now();
    long written = owner.writes();
    // A procedure may have lent the transaction other privileges in between.
    if (owner.seesAllOf(asked) != sawAll || (now != time || written != writes) && !untouched(tx)) {
      return false;
    }
    time = now;
    writes = written;
    route.increment();
    return true;
  }

  private boolean untouched(Transaction tx) {
    Overlay read = overlay.get();
    IndexTracker tracker = indexes.trackerIfUsed(name);
    try (Store store = new Store(tx)) {
      return read != null
          && tracker != null
          && tracker.view(store.meter).overlay() == read
          && OwnWrites.in(store, asked) == null;
    }
  }
}
