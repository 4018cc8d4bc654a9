package hopcut.changes;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;

/** Adds a {@link Change} record to each transaction that touches an index. */
public final class ChangeListener implements TransactionEventListener<ChangeListener.Commit> {
  static final int REMEMBERED = 1024;

  /** Transaction metadata with which the Python package marks its work on an index. */
  private static final String BUILDER = "hopcutBuilder";

  /** Short, since on a cluster a builder may have worked through another leader. */
  private static final long CATALOG_LIFE = TimeUnit.MILLISECONDS.toNanos(100);

  /**
   * What was recorded since a builder last listed the records. After a gap no more are needed until
   * the next builder comes, as that one will delete it.
   */
  private static final class Allowance {
    final String token;
    final AtomicLong spent;
    volatile boolean ended;

    Allowance(String token, long spent) {
      this.token = token;
      this.spent = new AtomicLong(spent);
    }
  }

  /** The catalog after so many builders' commits. It serves only to let other writes pass. */
  private record KnownCatalog(List<CatalogEntry> entries, long builders, long readAt) {}

  private record Written(Allowance allowance, int size, boolean gap) {}

  /** One transaction on its way through the commit. */
  public static final class Commit {
    private final List<Written> written = new ArrayList<>(1);
    private final List<Runnable> admissions = new ArrayList<>();
    private boolean touchesIndex;
    private boolean byBuilder;
  }

  /** Commits that touch any index, including those that leave no record. */
  public final AtomicLong begun = new AtomicLong();

  public final AtomicLong ended = new AtomicLong();

  private final Catalog catalog;
  private final Guard guard;
  private final AtomicLong buildersBegun = new AtomicLong();
  private final AtomicLong buildersEnded = new AtomicLong();
  private final Map<String, Allowance> allowances = new ConcurrentHashMap<>();
  private final AtomicLongArray recent = new AtomicLongArray(REMEMBERED);
  private final AtomicInteger recorded = new AtomicInteger();
  private volatile KnownCatalog known;

  public ChangeListener(Catalog catalog, Guard guard) {
    this.catalog = catalog;
    this.guard = guard;
  }

  long recentRecord(int age) {
    return recent.get(recorded.get() - age & REMEMBERED - 1);
  }

  /** For when a builder may have committed unheard. */
  public void forgetCatalog() {
    buildersBegun.incrementAndGet();
    buildersEnded.incrementAndGet();
  }

  @Override
  public Commit beforeCommit(TransactionData data, Transaction tx, GraphDatabaseService database) {
    Commit commit = new Commit();
    commit.byBuilder = data.metaData().containsKey(BUILDER);
    if (commit.byBuilder) {
      buildersBegun.incrementAndGet();
      return commit;
    }
    // The writer's role need not be allowed to read the catalog or to create records.
    try (Store store = new Store(tx).privileged()) {
      if (!surelyUnconcerned(store, data)) {
        readCatalog(store).forEach(entry -> record(store, entry, data, commit));
      }
      return commit;
    } catch (RuntimeException | Error failure) {
      finish(commit, false);
      if (failure instanceof Guard.CycleException cycle) {
        throw cycle.toldTo(new Store(tx));
      }
      throw failure;
    }
  }

  private void record(Store store, CatalogEntry entry, TransactionData data, Commit commit) {
    if (entry.dropping()) {
      return;
    }
    TransactionDiff diff = new TransactionDiff(store, entry, data);
    List<Change> changes = diff.changes();
    long[] newEdges = entry.acyclic ? diff.newEdges() : new long[0];
    if (newEdges.length > 0) {
      commit.admissions.add(guard.admit(store, entry, newEdges));
    }
    for (Change change : changes) {
      if (!commit.touchesIndex) {
        commit.touchesIndex = true;
        begun.incrementAndGet();
      }
      Allowance allowance = allowance(store, entry);
      if (!allowance.ended || diff.deletedRecords()) {
        int size = Math.max(1, change.size());
        boolean over = allowance.spent.addAndGet(size) > Change.LIMIT && !change.gap();
        Change written = over ? Change.TOO_MANY : change;
        commit.written.add(new Written(allowance, size, written.gap()));
        long id = written.write(store, entry);
        recent.set(recorded.incrementAndGet() & REMEMBERED - 1, id);
      }
    }
  }

  private boolean surelyUnconcerned(Store store, TransactionData data) {
    KnownCatalog last = known;
    if (last == null
        || last.builders != buildersBegun.get()
        || System.nanoTime() - last.readAt > CATALOG_LIFE) {
      return false;
    }
    boolean unconcerned =
        last.entries.stream()
            .allMatch(entry -> new TransactionDiff(store, entry, data).changes().isEmpty());
    store.meter.releaseTo(0);
    return unconcerned;
  }

  private List<CatalogEntry> readCatalog(Store store) {
    long builders = buildersEnded.get();
    long now = System.nanoTime();
    List<CatalogEntry> entries = catalog.all(store);
    // A transaction that deletes catalog nodes sees less than others, and may yet roll back.
    if (!OwnWrites.deleteNodes(store)) {
      known = new KnownCatalog(entries, builders, now);
      allowances.keySet().removeIf(name -> entries.stream().noneMatch(e -> e.name.equals(name)));
    }
    return entries;
  }

  private Allowance allowance(Store store, CatalogEntry entry) {
    String token = entry.text("lease").isEmpty() ? entry.epoch : entry.text("lease");
    return allowances.compute(
        entry.name,
        (name, last) ->
            last != null && last.token.equals(token)
                ? last
                : new Allowance(token, last == null ? store.countNodes(entry.changeLabel) : 0));
  }

  @Override
  public void afterCommit(TransactionData data, Commit commit, GraphDatabaseService database) {
    finish(commit, true);
  }

  @Override
  public void afterRollback(TransactionData data, Commit commit, GraphDatabaseService database) {
    if (commit != null) {
      finish(commit, false);
    }
  }

  private void finish(Commit commit, boolean committed) {
    commit.admissions.forEach(Runnable::run);
    for (Written each : commit.written) {
      if (!committed) {
        each.allowance.spent.addAndGet(-each.size);
      } else if (each.gap) {
        each.allowance.ended = true;
      }
    }
    if (commit.byBuilder) {
      buildersEnded.incrementAndGet();
    }
    if (commit.touchesIndex) {
      ended.incrementAndGet();
    }
  }
}
