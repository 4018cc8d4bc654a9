package hopcut;

import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.concurrent.locks.LockSupport;
import org.neo4j.graphdb.GraphDatabaseService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionData;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;

/** Adds a {@link Change} record to each transaction that touches an index. It takes no lock. */
final class Listener implements TransactionEventListener<Listener.Commit> {
  /** Transaction metadata with which the Python package marks its work on an index. */
  private static final String BUILDER = "hopcutBuilder";

  /**
   * The records written since a builder last listed them. Once one says "too many", no more are
   * needed until the next builder comes, as that one will delete it.
   */
  private static final class Allowance {
    final String token;
    final AtomicInteger spent;
    volatile boolean blind;

    Allowance(String token, int spent) {
      this.token = token;
      this.spent = new AtomicInteger(spent);
    }
  }

  /** Short, since on a cluster a builder may have worked through another leader. */
  private static final long CATALOG_LIFE = TimeUnit.MILLISECONDS.toNanos(100);

  /** The catalog after so many builders' commits. It serves only to let other writes pass. */
  private record Catalog(List<Entry> entries, long builders, long readAt) {}

  private record Written(Allowance allowance, Change change) {}

  /** One transaction on its way through the commit. */
  static final class Commit {
    private final List<Written> written = new ArrayList<>(1);
    private boolean touchesIndex;
    private boolean byBuilder;
  }

  /** Commits that touch any index, including those that leave no record. */
  final AtomicLong begun = new AtomicLong();

  final AtomicLong ended = new AtomicLong();

  private final AtomicLong buildersBegun = new AtomicLong();
  private final AtomicLong buildersEnded = new AtomicLong();
  private volatile Catalog catalog;
  private final Set<Commit> underWay = ConcurrentHashMap.newKeySet();
  private final Map<String, Allowance> allowances = new ConcurrentHashMap<>();

  @Override
  public Commit beforeCommit(TransactionData data, Transaction tx, GraphDatabaseService database) {
    Commit commit = new Commit();
    // Before the catalog is read: a builder waits for whoever may have seen it without its index.
    underWay.add(commit);
    boolean recorded = false;
    try {
      commit.byBuilder = data.metaData().containsKey(BUILDER);
      if (commit.byBuilder) {
        buildersBegun.incrementAndGet();
      } else {
        record(data, tx, commit);
      }
      recorded = true;
      return commit;
    } finally {
      if (!recorded) {
        finish(commit, false);
      }
    }
  }

  private void record(TransactionData data, Transaction tx, Commit commit) {
    KernelTransaction kernel = Store.kernelOf(tx);
    // The writer's role need not be allowed to read the catalog or to create records.
    KernelTransaction.Revertable privileged = kernel.overrideWith(SecurityContext.AUTH_DISABLED);
    try (Store store = new Store(tx)) {
      if (surelyUnconcerned(store, data)) {
        return;
      }
      for (Entry entry : readCatalog(tx)) {
        Diff diff = new Diff(store, entry, data);
        Change change = entry.text("state").equals("dropping") ? null : diff.change();
        if (change == null) {
          continue;
        }
        if (!commit.touchesIndex) {
          commit.touchesIndex = true;
          begun.incrementAndGet();
        }
        Allowance allowance = allowance(tx, entry);
        if (!allowance.blind || diff.deletedRecords()) {
          if (allowance.spent.addAndGet(change.size()) > Change.LIMIT && change.reason() == null) {
            allowance.spent.addAndGet(-change.size());
            change = Change.blind(Change.TOO_MANY);
          }
          commit.written.add(new Written(allowance, change));
          change.write(tx, entry);
        }
      }
    } finally {
      privileged.close();
    }
  }

  private boolean surelyUnconcerned(Store store, TransactionData data) {
    Catalog known = catalog;
    if (known == null
        || known.builders != buildersBegun.get()
        || System.nanoTime() - known.readAt > CATALOG_LIFE) {
      return false;
    }
    for (Entry entry : known.entries) {
      if (new Diff(store, entry, data).change() != null) {
        return false;
      }
    }
    return true;
  }

  private List<Entry> readCatalog(Transaction tx) {
    long ended = buildersEnded.get();
    long now = System.nanoTime();
    List<Entry> entries = Entry.all(tx);
    // A transaction that deletes catalog nodes sees less than others, and may yet roll back.
    if (!OwnWrites.deletesNodes(Store.kernelOf(tx))) {
      catalog = new Catalog(entries, ended, now);
    }
    return entries;
  }

  private Allowance allowance(Transaction tx, Entry entry) {
    String token = entry.text("lease").isEmpty() ? entry.epoch() : entry.text("lease");
    Allowance known = allowances.get(entry.name);
    if (known != null && known.token.equals(token)) {
      return known;
    }
    Allowance fresh =
        new Allowance(token, known == null ? Tracker.listRecords(tx, entry).size() : 0);
    allowances.put(entry.name, fresh);
    return fresh;
  }

  @Override
  public void afterCommit(TransactionData data, Commit commit, GraphDatabaseService database) {
    finish(commit, true);
  }

  @Override
  public void afterRollback(TransactionData data, Commit commit, GraphDatabaseService database) {
    finish(commit, false);
  }

  private void finish(Commit commit, boolean committed) {
    if (commit == null || !underWay.remove(commit)) {
      return;
    }
    for (Written each : commit.written) {
      if (!committed) {
        each.allowance.spent.addAndGet(-each.change.size());
      } else if (each.change.reason() != null) {
        each.allowance.blind = true;
      }
    }
    if (commit.byBuilder) {
      buildersEnded.incrementAndGet();
    }
    if (commit.touchesIndex) {
      ended.incrementAndGet();
    }
  }

  void awaitCommitsUnderWay(Runnable checkTermination) {
    for (Commit commit : List.copyOf(underWay)) {
      while (underWay.contains(commit)) {
        checkTermination.run();
        LockSupport.parkNanos(1_000_000);
      }
    }
  }
}
