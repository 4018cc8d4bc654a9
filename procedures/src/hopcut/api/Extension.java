package hopcut.api;

import hopcut.image.Indexes;
import hopcut.neo4j.Database;
import hopcut.neo4j.DatabaseExtension;
import hopcut.search.CycleGuard;

/** Starts the plugin with each database. */
public final class Extension extends DatabaseExtension {
  @Override
  protected Runnable started(Database database) {
    return Indexes.start(database, new CycleGuard());
  }
}
