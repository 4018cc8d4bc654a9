package hopcut;

import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.function.Function;
import java.util.function.Supplier;
import org.neo4j.graphdb.Transaction;

/** One call on one index: picks the fastest way that is right, and asks again if a write cut in. */
final class Call implements AutoCloseable {
  enum Route {
    SHORTCUTS,
    PENDING,
    OWN_WRITES,
    LIVE
  }

  /** A disturbed answer is sought again this often, and then for as long as there is time. */
  private static final int ATTEMPTS = 3;

  private static final long PATIENCE = TimeUnit.MILLISECONDS.toNanos(250);

  final Store store;
  private final Keeper keeper;
  private final String name;
  private View view;
  private Live live;

  Call(Transaction tx, String name) {
    this.name = name;
    keeper = Keeper.of(tx);
    view =
        keeper != null
            ? keeper.view(name)
            : View.untrusted(Entry.named(tx, name), View.NO_LISTENER);
    store = new Store(tx);
  }

  Entry entry() {
    return view.entry();
  }

  Live live() {
    if (live == null) {
      live = new Live(store, entry().definition);
    }
    return live;
  }

  /** Whether the shortcuts alone describe the graph that this transaction sees. */
  boolean fresh() {
    if (view.distrust() != null || view.pending() != null) {
      return false;
    }
    long[] own = OwnWrites.addedEdges(store, entry());
    return own != null && own.length == 0;
  }

  /** Whether every stored shortcut is still one that was published with `earlier`. */
  boolean keepsShortcutsOf(Entry earlier) {
    return entry().sameAs(earlier)
        && (view.obstacle() == null || view.obstacle().equals(Change.TOO_MANY));
  }

  /** Takes up the latest view, and tells whether it is the one held before. */
  boolean unchanged() {
    View before = view;
    view = keeper == null ? view : keeper.view(name);
    if (view != before) {
      live = null;
    }
    return view == before;
  }

  /** An answer that holds for one state of the graph during this call. */
  <T> T answer(Function<Reach, T> question) {
    return keeper == null
        ? question.apply(live())
        : steady(() -> answerOnce(question), () -> by(Route.LIVE, live(), question));
  }

  /** The same for work that needs no {@link Reach}, and so holds no lock while it runs. */
  <T> T steady(Supplier<T> work) {
    return keeper == null ? work.get() : steady(work, work);
  }

  private <T> T steady(Supplier<T> work, Supplier<T> lastResort) {
    long deadline = 0;
    for (int attempt = 1; ; attempt++) {
      long ended = keeper.listener.ended.get();
      long time = keeper.clock.now();
      unchanged();
      View held = view;
      boolean recorded = held.obstacle() == null;
      T answer = work.get();
      // Past the limit commits leave no record, so only the listener's counts show them.
      if (keeper.clock.now() == time
          || keeper.view(name) == held && (recorded || keeper.listener.begun.get() == ended)) {
        return answer;
      }
      deadline = attempt == 1 ? System.nanoTime() + PATIENCE : deadline;
      if (attempt >= ATTEMPTS && System.nanoTime() > deadline) {
        // Writes never pause. This is as exact as a search by Neo4j itself.
        return recorded ? lastResort.get() : answer;
      }
    }
  }

  private <T> T answerOnce(Function<Reach, T> question) {
    long[] own = view.distrust() == null ? OwnWrites.addedEdges(store, entry()) : null;
    if (own == null) {
      return by(Route.LIVE, live(), question);
    }
    Pending pending = view.pending();
    if (pending == null) {
      Reach shortcuts = new Shortcuts(store, entry(), null);
      return own.length == 0
          ? by(Route.SHORTCUTS, shortcuts, question)
          : by(Route.OWN_WRITES, new OwnWrites(own, shortcuts, true, live()), question);
    }
    Lock lock = pending.lock.readLock();
    lock.lock();
    try {
      if (pending.overgrown()) {
        return by(Route.LIVE, live(), question);
      }
      Reach patched = new Patched(store, entry(), pending);
      boolean certain = pending.doubtful.isEmpty();
      return own.length == 0
          ? by(Route.PENDING, patched, question)
          : by(Route.OWN_WRITES, new OwnWrites(own, patched, certain, live()), question);
    } finally {
      lock.unlock();
    }
  }

  private <T> T by(Route route, Reach reach, Function<Reach, T> question) {
    keeper.routes[route.ordinal()].increment();
    return question.apply(reach);
  }

  @Override
  public void close() {
    store.close();
  }
}
