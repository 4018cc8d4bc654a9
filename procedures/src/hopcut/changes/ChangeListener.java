package hopcut.changes;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.atomic.AtomicLongArray;
import java.util.function.BooleanSupplier;
import java.util.stream.Collectors;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;

/** Adds a {@link Change} record to each transaction that touches an index. */
public final class ChangeListener implements TransactionEventListener<ChangeListener.Commit> {
  static final int REMEMBERED = 1024;

  /** Transaction metadata with which the Python package marks its work on an index. */
  private static final String BUILDER = "hopcutBuilder";

  /** On a cluster a builder may have worked through another leader, unheard. */
  private static final long CATALOG_LIFE_IN_CLUSTER = TimeUnit.MILLISECONDS.toNanos(100);

  /** The catalog after so many commits that may have changed it. */
  private record KnownCatalog(IndexRouter router, long edits, long readAt) {}

  /** One transaction on its way through the commit. */
  public static final class Commit {
    private final List<Allowance.Charge> charges = new ArrayList<>(1);
    private final List<Runnable> admissions = new ArrayList<>();
    private boolean touchesIndex;
    private boolean editsCatalog;
  }

  /** Commits that touch any index, including those that leave no record. */
  public final AtomicLong begun = new AtomicLong();

  public final AtomicLong ended = new AtomicLong();

  private final Catalog catalog;
  private final Guard guard;
  private final BooleanSupplier standsAlone;
  private final AtomicLong editsBegun = new AtomicLong();
  private final AtomicLong editsEnded = new AtomicLong();
  private final Map<String, Allowance> allowances = new ConcurrentHashMap<>();
  private final AtomicLongArray recent = new AtomicLongArray(REMEMBERED);
  private final AtomicInteger recorded = new AtomicInteger();
  private volatile KnownCatalog known;

  public ChangeListener(Catalog catalog, Guard guard, BooleanSupplier standsAlone) {
    this.standsAlone = standsAlone;
    this.catalog = catalog;
    this.guard = guard;
  }

  long recentRecord(int age) {
    return recent.get(recorded.get() - age & REMEMBERED - 1);
  }

  /** For when a builder may have committed unheard. */
  public void forgetCatalog() {
    editsBegun.incrementAndGet();
    editsEnded.incrementAndGet();
  }

  @Override
  public Commit beforeCommit(TransactionData data, Transaction tx, GraphDatabaseService database) {
    Commit commit = new Commit();
    if (data.metaData().containsKey(BUILDER)) {
      beginEdit(commit);
      return commit;
    }
    // The writer's role need not be allowed to read the catalog or to create records.
    try (Store store = new Store(tx).privileged()) {
      IndexRouter router = router(store, data, commit);
      for (CatalogEntry entry : router.concerned(store, data)) {
        record(store, entry, data, commit);
      }
      for (CatalogEntry entry : commit.editsCatalog ? router.entries : List.<CatalogEntry>of()) {
        // Its changes go unrecorded from here on, which must still show if it is mended by hand.
        if (entry.damage != null) {
          write(Change.gap("its catalog node was damaged"), store, entry, commit);
        }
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
      if (!allowance(store, entry).ended() || diff.deletedRecords()) {
        write(change, store, entry, commit);
      }
    }
  }

  private void write(Change change, Store store, CatalogEntry entry, Commit commit) {
    Allowance.Charge charge = allowance(store, entry).charge(change, entry);
    commit.charges.add(charge);
    long id = charge.record.write(store, entry);
    recent.set(recorded.incrementAndGet() & REMEMBERED - 1, id);
  }

  private void beginEdit(Commit commit) {
    commit.editsCatalog = true;
    editsBegun.incrementAndGet();
  }

  private IndexRouter router(Store store, TransactionData data, Commit commit) {
    KnownCatalog last = known;
    if (last == null
        || last.edits != editsBegun.get()
        || System.nanoTime() - last.readAt > CATALOG_LIFE_IN_CLUSTER
            && !standsAlone.getAsBoolean()) {
      last = readCatalog(store);
    }
    if (last.router.editsCatalog(data)) {
      // It sees another catalog than others do, and may yet roll back.
      beginEdit(commit);
      return readCatalog(store).router;
    }
    if (last != known) {
      known = last;
      allowances
          .keySet()
          .retainAll(
              last.router.entries.stream().map(entry -> entry.name).collect(Collectors.toSet()));
    }
    return last.router;
  }

  private KnownCatalog readCatalog(Store store) {
    long edits = editsEnded.get();
    long now = System.nanoTime();
    return new KnownCatalog(new IndexRouter(catalog.all(store)), edits, now);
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
    commit.charges.forEach(charge -> charge.finish(committed));
    if (commit.editsCatalog) {
      editsEnded.incrementAndGet();
    }
    if (commit.touchesIndex) {
      ended.incrementAndGet();
    }
  }
}
