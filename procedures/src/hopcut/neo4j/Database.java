package hopcut.neo4j;

import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.neo4j.configuration.Config;
import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.graphdb.Transaction;
import org.neo4j.graphdb.event.TransactionEventListener;
import org.neo4j.kernel.api.KernelTransactionHandle;
import org.neo4j.kernel.impl.api.KernelTransactions;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.logging.internal.LogService;
import org.neo4j.storageengine.api.TransactionIdStore;

/** One running database. */
public final class Database {
  public final String name;
  public final Clock clock;
  private final DatabaseManagementService server;
  private final GraphDatabaseAPI database;

  Database(DatabaseManagementService server, GraphDatabaseAPI database) {
    this.server = server;
    this.database = database;
    name = database.databaseName();
    clock = new Clock(part(TransactionIdStore.class));
  }

  /**
   * Reads in a transaction of its own, which has no caller's writes, restrictions or time limit.
   * `check` is run now and then, and ends the work by throwing.
   */
  public <T> T read(Runnable check, Function<Store, T> work) {
    try (Transaction tx = database.beginTx(365, TimeUnit.DAYS);
        Store store = new Store(tx, check)) {
      return work.apply(store);
    }
  }

  public void listen(TransactionEventListener<?> listener, boolean on) {
    if (on) {
      server.registerTransactionEventListener(name, listener);
    } else {
      server.unregisterTransactionEventListener(name, listener);
    }
  }

  /** Tells later whether all commits that are under way now have ended. */
  public BooleanSupplier commitsUnderWay() {
    List<KernelTransactionHandle> commits =
        part(KernelTransactions.class).executingTransactions().stream()
            .filter(KernelTransactionHandle::isCommitting)
            .toList();
    return () -> commits.stream().noneMatch(KernelTransactionHandle::isCommitting);
  }

  /** Whether no other server writes to it. */
  public boolean standsAlone() {
    return database.mode().name().equals("SINGLE");
  }

  /** As it is set, which may be more than the heap. */
  public long imageBudget() {
    return part(Config.class).get(Settings.IMAGE_BUDGET);
  }

  public void warn(String message) {
    part(LogService.class).getUserLog(Database.class).warn(message);
  }

  public void warn(String message, Throwable cause) {
    part(LogService.class).getUserLog(Database.class).warn(message, cause);
  }

  private <T> T part(Class<T> type) {
    return database.getDependencyResolver().resolveDependency(type);
  }
}
