package hopcut;

import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.concurrent.atomic.LongAdder;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** All that the plugin remembers about one running database. It exists only with the listener. */
final class Keeper {
  static final Map<String, Keeper> RUNNING = new ConcurrentHashMap<>();
  private static final long AUDIT_WAIT_SECONDS = 3;
  private static final long WORKER_SILENCE = TimeUnit.SECONDS.toMillis(10);

  final GraphDatabaseService database;
  final Clock clock;
  final Listener listener = new Listener();

  /** How many answers came by each {@link Call.Route}. */
  final LongAdder[] routes = {new LongAdder(), new LongAdder(), new LongAdder(), new LongAdder()};

  private final Map<String, Tracker> trackers = new ConcurrentHashMap<>();
  private final Map<String, String> watchedEpochs = new ConcurrentHashMap<>();
  private volatile long workerSeen;

  Keeper(GraphDatabaseService database, Clock clock) {
    this.database = database;
    this.clock = clock;
  }

  /** Null if the listener did not load. */
  static Keeper of(Transaction tx) {
    return RUNNING.get(((InternalTransaction) tx).getDatabaseName());
  }

  View view(String name) {
    Tracker tracker = trackers.get(name);
    try {
      return (tracker != null ? tracker : trackers.computeIfAbsent(name, n -> new Tracker(this, n)))
          .current();
    } catch (IllegalArgumentException unknownIndex) {
      trackers.remove(name);
      throw unknownIndex;
    }
  }

  /** A builder is about to read the graph, and will publish under this epoch. */
  void watch(String name, String epoch, Runnable checkTermination) {
    listener.awaitCommitsUnderWay(checkTermination);
    watchedEpochs.put(name, epoch);
  }

  CompletableFuture<String> audit(Entry entry) {
    if (entry.epoch().equals(watchedEpochs.get(entry.name))) {
      return CompletableFuture.completedFuture(null);
    }
    CompletableFuture<String> audit =
        CompletableFuture.supplyAsync(() -> Audit.run(this, entry), Keeper::runInBackground)
            .exceptionally(error -> "its check after a restart failed: " + error.getMessage());
    try {
      audit.get(AUDIT_WAIT_SECONDS, TimeUnit.SECONDS);
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
    } catch (ExecutionException | TimeoutException slow) {
      // Queries search the live edges until it ends.
    }
    return audit;
  }

  private static void runInBackground(Runnable work) {
    Thread thread = new Thread(work, "hopcut-audit");
    thread.setDaemon(true);
    thread.start();
  }

  void heartbeat(boolean alive) {
    workerSeen = alive ? System.currentTimeMillis() : 0;
  }

  boolean workerAlive() {
    return System.currentTimeMillis() - workerSeen < WORKER_SILENCE;
  }
}
