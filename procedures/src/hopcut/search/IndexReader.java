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
import hopcut.image.StoreGraph;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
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
  private final Limits limits;
  private final Indexes indexes;
  private IndexTracker tracker;
  private IndexView view;
  private LongAdder route;
  private boolean fromImage;
  private boolean unmoving;

  public IndexReader(Transaction tx, String name, Limits limits) {
    this.limits = limits;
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
      long time = indexes.database.clock.now();
      view = tracker.view(store.meter);
      T answer = question.apply(fastest());
      // Past a gap commits leave no record, so only the listener's counts show them.
      if (unmoving
          || indexes.database.clock.now() == time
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
        && limits == Limits.NONE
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

  private Reachability fastest() {
    CatalogEntry entry = view.entry();
    Subgraph asked = limits.of(entry);
    fromImage = unmoving = false;
    // An image and the shortcuts both lead through nodes that a role may not see.
    if (!store.seesAllOf(asked)) {
      return live(entry);
    }
    OwnWrites own = OwnWrites.in(store, asked);
    if (view.overlay() != null) {
      route = tracker.fromImage;
      Image image = view.overlay().image;
      ImageGraph graph = new ImageGraph(view.overlay(), store, asked, own);
      fromImage = true;
      unmoving = graph.unmoving() && !limits.readsNodes();
      return image.landmarks() != null
          ? new Reachability(
              graph, new Oracle.OfLandmarks(image.landmarks()), graph.drift(), false, limits, store)
          : withShortcuts(graph, image.entry, graph.drift());
    }
    if (!view.fresh()
        || entry.packed
        || OwnWrites.in(store, entry.subgraph) != null
        || OwnWrites.in(store, entry.shortcuts) != null) {
      return live(entry);
    }
    route = tracker.fromStore;
    return withShortcuts(new StoreGraph(store, entry, asked), entry, Drift.NONE);
  }

  private Reachability withShortcuts(Graph graph, CatalogEntry entry, Drift drift) {
    // Other shortcuts are more than the edges they skip, so listing through them is slower.
    return new Reachability(
        graph, new Shortcuts(graph, entry, fromImage), drift, entry.walk == 0, limits, store);
  }

  private Reachability live(CatalogEntry entry) {
    route = tracker == null ? null : tracker.live;
    return new Reachability(
        new StoreGraph(store, entry, limits.of(entry)), null, Drift.NONE, false, limits, store);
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
