package hopcut;

import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;
import org.neo4j.storageengine.api.TransactionIdStore;

/** Registers the change listener with each database, before it accepts its first transaction. */
public final class Extension extends ExtensionFactory<Extension.Dependencies> {
  /** Filled in by Neo4j. */
  public interface Dependencies {
    DatabaseManagementService databases();

    GraphDatabaseAPI database();
  }

  public Extension() {
    super(ExtensionType.DATABASE, "hopcut");
  }

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies dependencies) {
    GraphDatabaseAPI database = dependencies.database();
    String name = database.databaseName();
    return new LifecycleAdapter() {
      @Override
      public void start() {
        if (!name.equals("system")) {
          TransactionIdStore ids =
              database.getDependencyResolver().resolveDependency(TransactionIdStore.class);
          Keeper keeper = new Keeper(database, new Clock(ids));
          dependencies.databases().registerTransactionEventListener(name, keeper.listener);
          Keeper.RUNNING.put(name, keeper);
        }
      }

      @Override
      public void stop() {
        Keeper keeper = Keeper.RUNNING.remove(name);
        if (keeper != null) {
          dependencies.databases().unregisterTransactionEventListener(name, keeper.listener);
        }
      }
    };
  }
}
