package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Clock;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.concurrent.CancellationException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;

/**
 * Keeps one index's {@link IndexView}. The view is read again whenever anything was committed, and
 * costs one comparison when nothing was. Long work goes to a thread of its own, so it outlives the
 * caller who began it.
 */
public final class IndexTracker {
  private static final long INLINE = TimeUnit.MILLISECONDS.toNanos(20);
  private static final long LONGEST_WAIT = TimeUnit.SECONDS.toNanos(1);

  private record Stamped(long time, IndexView view) {}

  /** Calls answered from memory, from the stored shortcuts, and by a search of the records. */
  public final LongAdder fromImage = new LongAdder();

  public final LongAdder fromStore = new LongAdder();
  public final LongAdder live = new LongAdder();
  public final ImageSupply supply;

  private final Indexes indexes;
  private final Clock clock;
  private final String name;
  private final Lock lock = new ReentrantLock();
  private volatile Stamped latest;
  private volatile long behindSince;
  private volatile boolean closed;
  private volatile long lastFresh;
  private volatile long drifts;
  private volatile boolean drifted;

  // The lock guards these.
  private Follower follower;
  private String watchedToken;
  private String checkedEpoch;
  private String finding;

  IndexTracker(Indexes indexes, String name) {
    this.indexes = indexes;
    this.name = name;
    clock = indexes.database.clock;
    supply = new ImageSupply(indexes, this);
  }

  /** A view that has every commit made before this call. */
  public IndexView view(Meter caller) {
    long time = clock.now();
    Stamped known = latest;
    return known != null && known.time == time ? known.view : viewAfter(time, caller);
  }

  private IndexView viewAfter(long time, Meter caller) {
    for (long started = System.nanoTime(); ; LockSupport.parkNanos(20_000)) {
      caller.check();
      maintain();
      Stamped known = latest;
      if (known != null && known.time >= time) {
        return known.view;
      }
      long behind = behindSince;
      if (closed || System.nanoTime() - (behind == 0 ? started : behind) > LONGEST_WAIT) {
        CatalogEntry entry = indexes.database.read(() -> {}, s -> indexes.catalog.named(s, name));
        return IndexView.untrusted(entry, "a large commit is being applied");
      }
    }
  }

  /** Catches up and starts what has become due, unless another thread is doing so. */
  public void maintain() {
    if (closed || behindSince != 0 || !lock.tryLock()) {
      return;
    }
    long started = System.nanoTime();
    try {
      update(() -> cancelIf(System.nanoTime() - started > INLINE));
    } catch (CancellationException overdue) {
      behindSince = started;
      indexes.inBackground(() -> locked(() -> update(this::checkOpen)), () -> behindSince = 0);
    } finally {
      lock.unlock();
    }
  }

  private void update(Runnable check) {
    checkOpen();
    Stamped known = latest;
    long time =
        known != null && known.time == clock.now()
            ? known.time
            : indexes.database.read(check, this::catchUp);
    String epoch = follower.entry.epoch;
    if (epoch.equals(watchedToken)) {
      // It was built under this listener's eyes.
      checkedEpoch = epoch;
      finding = null;
    }
    boolean checked = epoch.equals(checkedEpoch);
    supply.provide(follower, checked);
    String doubt = checked ? finding : IndexView.UNCHECKED;
    IndexView view = follower.view(doubt);
    if (known == null || known.view.fresh() || !known.view.entry().epoch.equals(epoch)) {
      lastFresh = System.nanoTime();
    }
    latest = new Stamped(time, view);
  }

  private long catchUp(Store store) {
    long time;
    while (follower == null || (time = follower.catchUp(store)) == Follower.OUTDATED) {
      CatalogEntry entry = indexes.catalog.named(store, name);
      clock.settle(store.meter);
      // The first reading may have been of half a commit.
      if (entry.sameAs(indexes.catalog.named(store, name))) {
        follower = keepsOverlay(entry) ? follower.succeededBy(entry) : new Follower(indexes, entry);
      }
    }
    return time;
  }

  /** A watched builder deletes only records that the overlay had when the watch began. */
  private boolean keepsOverlay(CatalogEntry entry) {
    if (follower == null || watchedToken == null || entry.dropping()) {
      return false;
    }
    CatalogEntry before = follower.entry;
    String deleter = entry.epoch.equals(before.epoch) ? entry.text("lease") : entry.epoch;
    return entry.coversSameAs(before)
        && (entry.hasRecordsOf(before) || watchedToken.equals(deleter));
  }

  /** A builder has listed the records, is about to read the graph, and will publish as `token`. */
  void watch(String token, Runnable check) {
    locked(
        () -> {
          update(check);
          watchedToken = token;
          // Its read of the graph is the next audit.
          drifted = false;
        });
  }

  /** Takes a new image into use, with the outcome of its check if it had one. */
  void install(Follower next, ImageLoader checker, long driftsAtStart, Store store) {
    locked(
        () -> {
          checkOpen();
          long time = next.catchUp(store);
          if (time != Follower.OUTDATED && drifts == driftsAtStart) {
            follower = next;
            if (checker != null
                && !checker.inconclusive
                && !next.entry.epoch.equals(checkedEpoch)) {
              checkedEpoch = next.entry.epoch;
              finding = checker.finding;
            }
            supply.installed();
          }
          update(this::checkOpen);
        });
  }

  /**
   * Takes the outcome of an {@link ImageAudit}: null, or a difference between the image and the
   * store.
   */
  void audited(String difference) {
    drifted = difference != null;
    if (drifted) {
      indexes.database.warn(
          "The image of hopcut index '%s' had drifted, and is read again: %s."
              .formatted(name, difference));
      locked(
          () -> {
            drifts++;
            follower = null;
            latest = null;
            // A change that left no record may also be missing from the stored shortcuts.
            watchedToken = checkedEpoch = null;
          });
      maintain();
    }
  }

  /** As of the latest view. */
  public double recordsUsed() {
    Stamped known = latest;
    return known == null ? 0 : known.view.recordsUsed();
  }

  /** Since it was last fresh or refreshed, or since the server started. */
  public long staleSeconds() {
    Stamped known = latest;
    return known == null || known.view.fresh()
        ? 0
        : TimeUnit.NANOSECONDS.toSeconds(System.nanoTime() - lastFresh);
  }

  /** How many audits have found a difference since the server started. */
  public long drifts() {
    return drifts;
  }

  /** Whether the latest one did. */
  public boolean drifted() {
    return drifted;
  }

  /** The view once no load is under way, or when the time is up. */
  public IndexView awaitLoad(Meter caller, long milliseconds) {
    long deadline = System.nanoTime() + TimeUnit.MILLISECONDS.toNanos(milliseconds);
    view(caller);
    for (maintain(); supply.loading() && System.nanoTime() - deadline < 0; maintain()) {
      caller.check();
      LockSupport.parkNanos(1_000_000);
    }
    return view(caller);
  }

  void close() {
    closed = true;
    locked(
        () -> {
          latest = null;
          follower = null;
          supply.release();
        });
  }

  void checkOpen() {
    cancelIf(closed);
  }

  private static void cancelIf(boolean condition) {
    if (condition) {
      throw new CancellationException();
    }
  }

  private void locked(Runnable work) {
    lock.lock();
    try {
      work.run();
    } finally {
      lock.unlock();
    }
  }
}
