package hopcut.api;

import hopcut.api.Procedures.JobRow;
import hopcut.catalog.Catalog;
import hopcut.catalog.Jobs;
import hopcut.catalog.Names;
import hopcut.image.Indexes;
import hopcut.neo4j.Store;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Transaction;

/** Checks what Cypher asks of a worker, so that a mistake is refused at once. */
final class JobRequests {
  private static final List<String> BUILD_OPTIONS =
      List.of(
          "types",
          "labels",
          "where",
          "key",
          "mode",
          "hops",
          "maxShortcuts",
          "seed",
          "threads",
          "store",
          "whereByType",
          "track",
          "acyclic",
          "prune",
          "allowEmpty");
  private static final List<String> MODES =
      List.of("hub", "closure", "three", "peel", "log", "layered", "large");

  private JobRequests() {}

  static JobRow build(Transaction tx, String name, Map<String, Object> config) {
    if (name == null || !name.matches("[a-z][a-z0-9_]{0,63}")) {
      throw new IllegalArgumentException(
          "An index name is a lower-case letter and up to 63 more letters, digits or underscores,"
              + " not '"
              + name
              + "'.");
    }
    Map<String, Object> options = config == null ? Map.of() : config;
    Options.requireKnown(options, BUILD_OPTIONS);
    if (Options.strings(options.get("types"), "types").isEmpty()) {
      throw new IllegalArgumentException("Name the relationship types: {types: ['DEPENDS']}.");
    }
    Conditions.onRelationships(options);
    Options.strings(options.get("track"), "track");
    List.of("acyclic", "prune", "allowEmpty").forEach(option -> Options.flag(options, option));
    requireOneOf(options, "mode", MODES);
    requireOneOf(options, "store", List.of("relationships", "packed"));
    return queue(tx, name, "build", options);
  }

  private static void requireOneOf(Map<String, Object> options, String option, List<String> known) {
    String given = Options.typed(options, option, String.class, "a string");
    if (given != null && !known.contains(given)) {
      throw Names.unknown(option, given, known);
    }
  }

  /** Anything but a build needs an index that exists or has a job. */
  static JobRow queue(Transaction tx, String name, String action, Map<String, Object> options) {
    try (Store store = new Store(tx)) {
      if (!action.equals("build")
          && Jobs.all(store).stream().noneMatch(job -> job.get("name").equals(name))) {
        new Catalog().named(store, String.valueOf(name));
      }
      Jobs.queue(store, name, action, options);
    }
    Indexes indexes = Indexes.of(tx);
    return new JobRow(name, action, "queued", indexes != null && indexes.workerAlive());
  }
}
