package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.changes.ChangeReader;
import hopcut.neo4j.Store;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.Function;
import java.util.function.LongConsumer;

/** Loads and folds one index's image in the background when that is due, within the budget. */
public final class ImageSupply {
  private static final long PAUSE_AFTER_FAILURE = TimeUnit.SECONDS.toNanos(2);

  /** A fold is due when searches have taken this many steps for each node and edge. */
  private static final int FOLD_STEPS = 16;

  /** Or when the overlay takes half as much as the image, and this much more. */
  private static final int FOLD_BYTES = 1 << 18;

  /** `checker` is null after a fold, which checks nothing. */
  private record Prepared(Follower follower, ImageLoader checker) {}

  private final Indexes indexes;
  private final IndexTracker tracker;
  private final MemoryBudget.Share inUse;
  private final MemoryBudget.Share inMaking;
  private final LongAdder searched = new LongAdder();
  private volatile boolean loading;
  private volatile long pausedUntil = System.nanoTime();

  /** A check that writes have upset is repeated, but takes a tenth of a core at most. */
  private volatile long nextCheck = System.nanoTime();

  /** What a load of this publication takes: an estimate, unless a load has found it too low. */
  private volatile long needed;

  private volatile long neededToFold;
  private String neededFor;

  ImageSupply(Indexes indexes, IndexTracker tracker) {
    this.indexes = indexes;
    this.tracker = tracker;
    inUse = new MemoryBudget.Share(indexes.budget);
    inMaking = new MemoryBudget.Share(indexes.budget);
  }

  /**
   * Called under the tracker's lock. It takes the follower's overlay if there is no room for it.
   */
  void provide(Follower follower, boolean checked) {
    CatalogEntry entry = follower.entry;
    if (!entry.epoch.equals(neededFor)) {
      neededFor = entry.epoch;
      neededToFold = 0;
      needed =
          peakBytes(
              entry.number("nodes"),
              entry.number("edges"),
              entry.number("shortcuts") + entry.columns.size() * entry.number("edges") / 2);
    }
    if (!inUse.resize(follower.overlay == null ? 0 : follower.overlay.bytes())) {
      needed = Math.max(needed, follower.overlay.bytes());
      dropOverlay(follower);
    }
    Overlay overlay = follower.overlay;
    if (loading || !entry.ready || !follower.recorded() || System.nanoTime() - pausedUntil < 0) {
      return;
    }
    boolean checkDue = !checked && System.nanoTime() - nextCheck >= 0;
    if (overlay == null || !overlay.image.entry.epoch.equals(entry.epoch) || checkDue) {
      if (!inMaking.resize(needed)) {
        // There is no room for both, so the old image goes first.
        dropOverlay(follower);
      }
      boolean fits = inMaking.resize(needed);
      if (fits || checkDue) {
        start(
            store -> load(store, entry, fits), exceeded -> needed = Math.max(needed, 2 * exceeded));
      }
    } else if ((searchedEnough(overlay)
            || overlay.patchBytes() > FOLD_BYTES + overlay.image.bytes() / 2)
        && inMaking.resize(
            Math.max(
                neededToFold, peakBytes(overlay.size, overlay.image.edges(true).edges(), 0)))) {
      Follower next = follower.copy();
      // It is not tried again until there is more room than this attempt ran out of.
      start(store -> fold(store, next), exceeded -> neededToFold = exceeded + exceeded / 4);
    }
  }

  private void dropOverlay(Follower follower) {
    follower.overlay = null;
    inUse.resize(0);
  }

  /** An image's arrays, and a quarter more for the buffers of its load. */
  private static long peakBytes(long nodes, long edges, long shortcuts) {
    return (28 * nodes + 11 * edges + 8 * shortcuts) * 5 / 4 + 1024;
  }

  private boolean searchedEnough(Overlay overlay) {
    return searched.sum() > FOLD_STEPS * ((long) overlay.size + overlay.image.edges(true).edges());
  }

  /** Tells of steps that searches took because the overlay has outdated what the image knows. */
  public void noteSearch(Overlay overlay, long steps) {
    searched.add(steps);
    if (!loading && searchedEnough(overlay)) {
      tracker.maintain();
    }
  }

  /** `outgrown` is told what the work needed, if that was more than there is. */
  private void start(Function<Store, Prepared> work, LongConsumer outgrown) {
    loading = true;
    long drifts = tracker.drifts();
    indexes.inBackground(
        () -> {
          try {
            indexes.database.read(
                tracker::checkOpen,
                store -> {
                  Prepared made = work.apply(store);
                  // Most of the catching up, before anyone has to wait for it.
                  made.follower.catchUp(store);
                  tracker.install(made.follower, made.checker, drifts, store);
                  return null;
                });
          } catch (MemoryBudget.ExceededException exceeded) {
            // The graph has grown since the publication, or has many parallel relationships.
            outgrown.accept(exceeded.needed);
            searched.reset();
          } catch (RuntimeException | Error failure) {
            pausedUntil = System.nanoTime() + PAUSE_AFTER_FAILURE;
            if (failure instanceof OutOfMemoryError) {
              outgrown.accept(inMaking.room());
            }
            throw failure;
          }
        },
        () -> {
          inMaking.resize(0);
          loading = false;
        });
  }

  private Prepared load(Store store, CatalogEntry entry, boolean keep) {
    indexes.awaitUnheardCommits(store.meter);
    long started = System.nanoTime();
    ImageLoader loader = new ImageLoader(store, entry, keep ? this::reserve : null);
    Image image = loader.load(new ChangeReader(entry, indexes.listener));
    if (loader.inconclusive) {
      nextCheck = started + PAUSE_AFTER_FAILURE + 10 * (System.nanoTime() - started);
    }
    Follower next = new Follower(indexes, entry);
    if (image != null) {
      next.beginWith(image, loader.outdated);
    }
    return new Prepared(next, loader);
  }

  private Prepared fold(Store store, Follower next) {
    next.overlay =
        new Overlay(new ImageLoader(store, next.entry, this::reserve).fold(next.overlay));
    return new Prepared(next, null);
  }

  private void reserve(long pairs) {
    inMaking.require(peakBytes(0, 0, pairs));
  }

  void installed() {
    inMaking.resize(0);
    searched.reset();
  }

  void release() {
    inUse.resize(0);
  }

  public boolean loading() {
    return loading;
  }

  public long imageBytes() {
    return inUse.bytes();
  }

  /** The budget that all images need for this one to load, or 0 if it is loaded or has room. */
  public long budgetNeeded() {
    long lacking = needed - inMaking.room();
    return lacking > 0 && imageBytes() == 0 ? indexes.budget + lacking : 0;
  }
}
