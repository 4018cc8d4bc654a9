package hopcut;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;

/**
 * Keeps one index's {@link View}. The store is the only source: the view is read again whenever
 * anything was committed, and costs one comparison when nothing was.
 */
final class Tracker {
  private static final int ATTEMPTS = 5;

  private record Stamped(long time, View view) {}

  private final Keeper keeper;
  private final String name;
  private volatile Stamped latest;
  private View view;
  private LongHashSet records = new LongHashSet();
  private int size;
  private String auditedEpoch;
  private CompletableFuture<String> audit;

  Tracker(Keeper keeper, String name) {
    this.keeper = keeper;
    this.name = name;
  }

  View current() {
    Stamped known = latest;
    return known != null && known.time == keeper.clock.now() ? known.view : reload();
  }

  private synchronized View reload() {
    if (latest != null && latest.time == keeper.clock.now()) {
      return latest.view;
    }
    // A transaction of its own sees neither the caller's writes nor the caller's restrictions.
    try (Transaction tx = keeper.database.beginTx();
        Store store = new Store(tx)) {
      for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
        long time = keeper.clock.settle();
        if (time == Clock.UNSETTLED) {
          break;
        }
        if (catchUp(store, time)) {
          latest = new Stamped(time, view);
          return view;
        }
      }
      return View.untrusted(Entry.named(tx, name), "a large commit is being applied");
    }
  }

  private boolean catchUp(Store store, long time) {
    Entry entry = Entry.named(store.tx, name);
    LongHashSet listed = listRecords(store.tx, entry);
    // A record can show before the rest of its commit does.
    if (keeper.clock.now() != time
        && (keeper.clock.settle() == Clock.UNSETTLED
            || !entry.sameAs(Entry.named(store.tx, name)))) {
      return false;
    }
    View before = view;
    if (before == null || !before.entry().sameAs(entry) || !listed.containsAll(records)) {
      before = start(entry);
      records = new LongHashSet();
      size = 0;
    }
    // If what follows fails, the next call starts afresh.
    view = null;
    List<Change> changes = new ArrayList<>();
    try {
      for (long id : listed.reject(records::contains).toSortedArray()) {
        changes.add(Change.read(store.node(id)));
      }
    } catch (NotFoundException published) {
      return false;
    }
    boolean settled = changes.isEmpty() && (before.pending() == null || !before.pending().unsure());
    view = settled ? before : extend(before, changes, store, time);
    records = listed;
    return view != null;
  }

  static LongHashSet listRecords(Transaction tx, Entry entry) {
    LongHashSet ids = new LongHashSet();
    try (ResourceIterator<Node> nodes = tx.findNodes(entry.changeLabel)) {
      nodes.forEachRemaining(node -> ids.add(Store.id(node)));
    }
    return ids;
  }

  private View start(Entry entry) {
    if (!entry.ready()) {
      return View.untrusted(entry, "its shortcuts are not complete");
    }
    if (!entry.epoch().equals(auditedEpoch)) {
      audit = keeper.audit(entry);
      auditedEpoch = entry.epoch();
    }
    return new View(entry, 0, null, null, audit);
  }

  private View extend(View before, List<Change> changes, Store store, long time) {
    Entry entry = before.entry();
    String obstacle = before.obstacle();
    int count = before.changes();
    for (Change change : changes) {
      size += change.size();
      for (int edge = 0; edge < change.size(); edge++) {
        count += change.kind(edge) == Change.OUTSIDE ? 0 : 1;
      }
      if (obstacle == null && change.epoch() != null && !change.epoch().equals(entry.epoch())) {
        obstacle = "shortcuts were deleted during a refresh";
      }
      obstacle = obstacle == null ? change.reason() : obstacle;
    }
    if (obstacle == null && size > Change.LIMIT) {
      obstacle = Change.TOO_MANY;
    }
    if (obstacle != null) {
      return new View(entry, count, null, obstacle, before.audit());
    }
    Pending pending = before.pending() == null ? new Pending(entry) : before.pending();
    if (!pending.absorb(store, changes, () -> keeper.clock.now() == time)) {
      return null; // Its readers keep it, and the next attempt works out a new one.
    }
    return pending.overgrown()
        ? new View(entry, count, null, "the pending changes touch too much", before.audit())
        : new View(entry, count, pending, null, before.audit());
  }
}
