package hopcut.image;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.changes.ChangeListener;
import hopcut.changes.Guard;
import hopcut.neo4j.Database;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CancellationException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import org.neo4j.graphdb.Transaction;

/** All that the plugin holds for one running database. */
public final class Indexes {
  private static final Map<String, Indexes> RUNNING = new ConcurrentHashMap<>();
  private static final long TIDY_EVERY = TimeUnit.SECONDS.toNanos(1);
  private static final long WORKER_SILENCE = TimeUnit.SECONDS.toMillis(10);

  public final Database database;
  public final Catalog catalog = new Catalog();
  public final ChangeListener listener;

  /** The bytes that all images of the server may take. */
  public final long budget;

  private final Map<String, IndexTracker> trackers = new ConcurrentHashMap<>();
  private boolean listening;
  private long tidied = -1;
  private volatile BooleanSupplier unheardCommitsEnded;
  private volatile boolean stopped;
  private volatile long workerSeen;

  private Indexes(Database database, Guard guard) {
    listener = new ChangeListener(catalog, guard, database::standsAlone);
    this.database = database;
    long heap = Runtime.getRuntime().maxMemory();
    // Images that take nearly all of the heap would starve the database.
    budget = database.imageBudget() > heap / 4 * 3 ? heap / 2 : database.imageBudget();
  }

  /** Returns what stops it. */
  public static Runnable start(Database database, Guard guard) {
    Indexes indexes = new Indexes(database, guard);
    // Whether there is an index cannot be read yet.
    database.listen(indexes.listener, indexes.listening = true);
    RUNNING.put(database.name, indexes);
    indexes.inBackground(indexes::keepTidy, () -> {});
    return indexes::stop;
  }

  private synchronized void stop() {
    stopped = true;
    RUNNING.remove(database.name, this);
    keepOnly(List.of());
    listen(false);
  }

  /** Null if the listener did not load. */
  public static Indexes of(Transaction tx) {
    return RUNNING.get(Store.databaseName(tx));
  }

  /** It throws if there is no such index. */
  public IndexTracker tracker(String name) {
    IndexTracker tracker = trackers.get(name);
    return tracker != null ? tracker : track(name);
  }

  /** Null if the index has not been used. */
  public IndexTracker trackerIfUsed(String name) {
    return trackers.get(name);
  }

  private synchronized IndexTracker track(String name) {
    database.read(() -> {}, store -> catalog.named(store, name));
    listen(true);
    return trackers.computeIfAbsent(name, key -> new IndexTracker(this, key));
  }

  /** Waits for the commits that may have passed the listener before a builder's claim. */
  public void watch(String name, String token, Meter caller) {
    IndexTracker tracker = track(name);
    listener.forgetCatalog();
    await(database.commitsUnderWay(), caller);
    tracker.watch(token, caller::check);
  }

  void awaitUnheardCommits(Meter meter) {
    await(unheardCommitsEnded, meter);
  }

  private static void await(BooleanSupplier ended, Meter meter) {
    while (ended != null && !ended.getAsBoolean()) {
      meter.check();
      LockSupport.parkNanos(1_000_000);
    }
  }

  private void listen(boolean on) {
    if (on != listening && !(on && stopped)) {
      listener.forgetCatalog();
      database.listen(listener, listening = on);
      unheardCommitsEnded = on ? database.commitsUnderWay() : null;
    }
  }

  private void keepTidy() {
    for (LockSupport.parkNanos(TIDY_EVERY); !stopped; LockSupport.parkNanos(TIDY_EVERY)) {
      try {
        tidy();
      } catch (RuntimeException notOpenYet) {
        continue;
      }
      for (IndexTracker tracker : trackers.values()) {
        try {
          tracker.maintain();
        } catch (RuntimeException goneOrDamaged) {
          // A caller would be told.
        }
      }
    }
  }

  /**
   * Frees what dropped or damaged indexes held. With no index, the listener goes: it costs every
   * commit.
   */
  public synchronized void tidy() {
    long time = database.clock.now();
    if (time != tidied && !stopped) {
      List<CatalogEntry> entries =
          database.read(
              () -> {},
              store -> {
                database.clock.settle(store.meter);
                return catalog.all(store);
              });
      keepOnly(
          entries.stream().filter(entry -> entry.damage == null).map(entry -> entry.name).toList());
      // On a cluster, an index can come from another leader with no word to this server.
      listen(!entries.isEmpty() || !database.standsAlone());
      tidied = time;
    }
  }

  private void keepOnly(List<String> names) {
    for (String name : List.copyOf(trackers.keySet())) {
      if (!names.contains(name)) {
        trackers.remove(name).close();
      }
    }
  }

  void inBackground(Runnable work, Runnable atEnd) {
    Runnable logged =
        () -> {
          try {
            work.run();
          } catch (CancellationException | IllegalArgumentException dropped) {
            // The index has gone.
          } catch (RuntimeException | Error failure) {
            if (!stopped) {
              database.warn("hopcut could not read an index, and will try again.", failure);
            }
          } finally {
            atEnd.run();
          }
        };
    Thread thread = new Thread(logged, "hopcut-" + database.name);
    thread.setDaemon(true);
    thread.start();
  }

  public synchronized boolean hearsCommits() {
    return listening;
  }

  public void heartbeat(boolean alive) {
    workerSeen = alive ? System.currentTimeMillis() : 0;
  }

  public boolean workerAlive() {
    return System.currentTimeMillis() - workerSeen < WORKER_SILENCE;
  }
}
