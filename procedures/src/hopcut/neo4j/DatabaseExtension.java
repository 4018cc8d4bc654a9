package hopcut.neo4j;

import org.neo4j.dbms.api.DatabaseManagementService;
import org.neo4j.kernel.extension.ExtensionFactory;
import org.neo4j.kernel.extension.ExtensionType;
import org.neo4j.kernel.extension.context.ExtensionContext;
import org.neo4j.kernel.internal.GraphDatabaseAPI;
import org.neo4j.kernel.lifecycle.Lifecycle;
import org.neo4j.kernel.lifecycle.LifecycleAdapter;

/** Is told of each user database before it accepts its first transaction, and when it stops. */
public abstract class DatabaseExtension extends ExtensionFactory<DatabaseExtension.Dependencies> {
  /** Filled in by Neo4j. */
  public interface Dependencies {
    DatabaseManagementService databases();

    GraphDatabaseAPI database();
  }

  protected DatabaseExtension() {
    super(ExtensionType.DATABASE, "hopcut");
  }

  /** Returns what to do when it stops. */
  protected abstract Runnable started(Database database);

  @Override
  public Lifecycle newInstance(ExtensionContext context, Dependencies given) {
    return new LifecycleAdapter() {
      private Runnable stop = () -> {};

      @Override
      public void start() {
        if (!given.database().databaseName().equals("system")) {
          Database database = new Database(given.databases(), given.database());
          Runnable withdrawClock = database.clock.publishFor(database.name);
          Runnable stopPlugin = started(database);
          stop =
              () -> {
                stopPlugin.run();
                withdrawClock.run();
              };
        }
      }

      @Override
      public void stop() {
        stop.run();
      }
    };
  }
}
