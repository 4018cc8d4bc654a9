package hopcut.search;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.image.Drift;
import hopcut.image.Graph;
import hopcut.image.Image;
import hopcut.image.ImageGraph;
import hopcut.image.IndexTracker;
import hopcut.image.IndexView;
import hopcut.image.Indexes;
import hopcut.image.Overlay;
import hopcut.image.PartlyStoredGraph;
import hopcut.image.StoreGraph;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import hopcut.neo4j.TransactionLocal;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import org.neo4j.graphdb.Transaction;

/** One call on one index: picks the fastest way that is right, and asks again if a write cut in. */
public final class IndexReader implements AutoCloseable {
  /** A disturbed answer is sought again this often, and then for as long as there is time. */
  private static final int ATTEMPTS = 3;

  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(250);

  /** No fold would make a call that takes fewer steps noticeably faster. */
  private static final int LONG_SEARCH = 256;

  public final Store store;
  private final String name;
  private final Filters filters;
  private final Indexes indexes;
  private IndexTracker tracker;
  private IndexView view;
  private CatalogEntry entry;
  private long startedAt;
  private LongAdder route;
  private boolean fromImage;
  private boolean unmoving;

  public IndexReader(Transaction tx, String name, Filters filters) {
    this.filters = filters;
    this.name = name;
    store = new Store(tx);
    indexes = Indexes.of(tx);
  }

  /** An answer that holds for one state of the graph during this call. */
  public <T> T answer(Function<Reachability, T> question) {
    if (indexes == null) {
      return question.apply(live(new Catalog().named(store, name)));
    }
    tracker = indexes.tracker(name);
    long held = store.meter.held();
    long deadline = 0;
    for (int attempt = 1; ; attempt++) {
      long ended = indexes.listener.ended.get();
      startedAt = indexes.database.clock.now();
      view = tracker.view(store.meter);
      T answer = question.apply(fastest());
      // Past a gap commits leave no record, so only the listener's counts show them.
      if (unmoving
          || indexes.database.clock.now() == startedAt
          || tracker.view(store.meter).sameStateAs(view)
              && (view.recorded() || indexes.listener.begun.get() == ended)) {
        return answer;
      }
      deadline = attempt == 1 ? System.nanoTime() + PATIENCE : deadline;
      if (attempt >= ATTEMPTS && System.nanoTime() > deadline) {
        // Writes never pause. This is as exact as a search by Neo4j itself.
        return route == tracker.fromStore ? question.apply(live(view.entry())) : answer;
      }
      store.meter.releaseTo(held);
    }
  }

  /** The same for pair questions, whose searches tell when the overlay is worth folding. */
  public <T> T answerPairs(Function<Reachability, T> question) {
    long before = store.meter.spent();
    T answer = answer(question);
    long steps = store.meter.spent() - before;
    if (steps > LONG_SEARCH
        && filters == Filters.NONE
        && fromImage
        && view.overlay().drift != Drift.NONE) {
      tracker.supply.noteSearch(view.overlay(), steps);
    }
    return answer;
  }

  /** Whether a walk of the latest answer may be taken up later, after others have written. */
  public boolean resumable() {
    return tracker == null || route != tracker.fromStore;
  }

  /** The index as the latest answer saw it. */
  public CatalogEntry entry() {
    return entry;
  }

  /** Says that the latest answer went on to read the store, so that any write may outdate it. */
  public void noteStoreRead() {
    unmoving = false;
  }

  /** Null if nothing will tell whether the latest answer still holds. */
  Validity validity(TransactionLocal.Owner owner) {
    return tracker == null
        ? null
        : new Validity(
            indexes,
            name,
            filters.of(entry),
            startedAt,
            unmoving ? view.overlay() : null,
            route,
            owner,
            store);
  }

  private Reachability fastest() {
    entry = view.entry();
    Subgraph asked = filters.of(entry);
    fromImage = unmoving = false;
    // An image and the shortcuts both lead through nodes that a role may not see.
    if (!store.seesAllOf(asked)) {
      return live(entry);
    }
    if (view.overlay() != null) {
      return inMemory(view.overlay().without(filters.avoidRelationships(), store.meter), asked);
    }
    if (!view.fresh()
        || entry.packed
        || OwnWrites.in(store, entry.subgraph) != null
        || OwnWrites.in(store, entry.shortcuts) != null) {
      return live(entry);
    }
    route = tracker.fromStore;
    Graph graph = new StoreGraph(store, entry, asked);
    return new Reachability(
        graph, null, new Shortcuts(graph, entry, false), Drift.NONE, filters, store);
  }

  private Reachability inMemory(Overlay overlay, Subgraph asked) {
    route = tracker.fromImage;
    fromImage = true;
    OwnWrites own = OwnWrites.in(store, asked);
    ImageGraph committed = new ImageGraph(overlay, asked, store.meter);
    PartlyStoredGraph mixed =
        own == null && !committed.lacksColumn
            ? null
            : new PartlyStoredGraph(committed, store, asked, own);
    unmoving = mixed == null && !filters.readsNodes();
    Graph graph = mixed == null ? committed : mixed;
    Image image = overlay.image;
    Shortcuts shortcuts = image.hasShortcuts() ? new Shortcuts(graph, image.entry, true) : null;
    return new Reachability(
        graph,
        image.landmarks(),
        shortcuts,
        mixed == null ? overlay.drift : mixed.drift(),
        filters,
        store);
  }

  private Reachability live(CatalogEntry current) {
    entry = current;
    route = tracker == null ? null : tracker.live;
    return new Reachability(
        new StoreGraph(store, entry, filters.of(entry)), null, null, Drift.NONE, filters, store);
  }

  @Override
  public void close() {
    if (route != null) {
      route.increment();
      route = null;
    }
    store.close();
  }
}
