package hopcut.api;

import hopcut.api.Procedures.JobRow;
import hopcut.catalog.Catalog;
import hopcut.catalog.Jobs;
import hopcut.image.Indexes;
import hopcut.neo4j.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;
import org.neo4j.graphdb.Transaction;

/** Checks what Cypher asks of a worker, so that a mistake is refused at once. */
final class JobRequests {
  private static final List<String> MODES =
      List.of("hub", "closure", "three", "peel", "log", "layered", "large");

  /** The worker checks these. */
  private static final BiFunction<Object, String, Object> AS_GIVEN = (given, name) -> given;

  private static final List<Option<?>> BUILD_OPTIONS =
      List.of(
          Options.TYPES,
          Options.LABELS,
          Options.WHERE,
          Options.WHERE_BY_TYPE,
          new Option<>("key", AS_GIVEN, null),
          new Option<>("mode", Arguments.oneOf(MODES), null),
          new Option<>("store", Arguments.oneOf(List.of("relationships", "packed")), null),
          new Option<>("track", Arguments::strings, null),
          new Option<>("hops", Arguments::whole, null),
          new Option<>("maxShortcuts", Arguments::whole, null),
          new Option<>("seed", Arguments::whole, null),
          new Option<>("threads", Arguments::whole, null),
          new Option<>("acyclic", Arguments::flag, null),
          new Option<>("prune", Arguments::flag, null),
          new Option<>("allowEmpty", Arguments::flag, null));

  private JobRequests() {}

  static JobRow build(Transaction tx, String name, Map<String, Object> config) {
    if (name == null || !name.matches("[a-z][a-z0-9_]{0,63}")) {
      throw new IllegalArgumentException(
          "An index name is a lower-case letter and up to 63 more letters, digits or underscores,"
              + " not '"
              + name
              + "'.");
    }
    Map<String, Object> options = new HashMap<>(config == null ? Map.of() : config);
    Option.requireKnown(options, BUILD_OPTIONS);
    if (Arguments.strings(options.get("types"), "types").isEmpty()) {
      throw new IllegalArgumentException("Name the relationship types: {types: ['DEPENDS']}.");
    }
    for (Option<?> option : BUILD_OPTIONS) {
      if (option.of(options) instanceof Long whole) {
        options.put(option.name(), whole);
      }
    }
    return queue(tx, name, "build", options);
  }

  /** Anything but a build needs an index that exists or has a job. */
  static JobRow queue(Transaction tx, String name, String action, Map<String, Object> options) {
    try (Store store = new Store(tx)) {
      if (!action.equals("build")
          && Jobs.all(store).stream().noneMatch(job -> job.get("name").equals(name))
          && new Catalog()
              .all(store).stream()
                  .noneMatch(
                      entry ->
                          entry.name.equals(name)
                              && entry.damage != null
                              && action.equals("drop"))) {
        new Catalog().named(store, String.valueOf(name));
      }
      Jobs.queue(store, name, action, options);
    }
    Indexes indexes = Indexes.of(tx);
    return new JobRow(name, action, "queued", indexes != null && indexes.workerAlive());
  }
}
