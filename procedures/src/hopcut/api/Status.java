package hopcut.api;

import hopcut.api.Procedures.IndexRow;
import hopcut.api.Procedures.StatsRow;
import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Jobs;
import hopcut.image.IndexTracker;
import hopcut.image.IndexView;
import hopcut.image.Indexes;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.neo4j.graphdb.Transaction;

/** The rows of `hopcut.list()` and `hopcut.stats()`, for the indexes that the caller can see. */
final class Status {
  private static final long CHECK_WAIT_MILLISECONDS = 3000;

  /** Changes to tracked properties outdate no shortcut, but a refresh must clear their records. */
  private static final int MOST_RECORDS = 10_000;

  private Status() {}

  static Stream<StatsRow> stats(Transaction tx) {
    Indexes indexes = Indexes.of(tx);
    try (Store store = new Store(tx)) {
      return new Catalog()
          .all(store).stream()
              .sorted(Comparator.comparing(entry -> entry.name))
              .map(
                  entry ->
                      stats(
                          entry.name, indexes == null ? null : indexes.trackerIfUsed(entry.name)));
    }
  }

  static Stream<Procedures.DefinitionRow> definitions(Transaction tx) {
    try (Store store = new Store(tx)) {
      return new Catalog()
          .all(store).stream()
              .filter(entry -> entry.damage == null)
              .sorted(Comparator.comparing(entry -> entry.name))
              .map(Status::definition);
    }
  }

  private static Procedures.DefinitionRow definition(CatalogEntry entry) {
    Subgraph subgraph = entry.subgraph;
    List<String> types =
        subgraph.types().stream()
            .sorted()
            .map(
                type ->
                    !subgraph.backward().contains(type)
                        ? type
                        : subgraph.forward().contains(type) ? "<" + type + ">" : "<" + type)
            .toList();
    Map<String, Object> where = new HashMap<>();
    Map<String, Map<String, Object>> byType = new HashMap<>();
    for (Condition condition : subgraph.where()) {
      (condition.type() == null
              ? where
              : byType.computeIfAbsent(condition.type(), type -> new HashMap<>()))
          .put(condition.property(), condition.written());
    }
    List<String> track =
        entry.columns.stream().filter(column -> !column.equals(Condition.TYPE)).toList();
    return new Procedures.DefinitionRow(
        entry.name,
        types,
        subgraph.labels(),
        where,
        new HashMap<>(byType),
        track,
        keyAsWritten(entry.keysByLabel()),
        entry.acyclic,
        entry.packed ? "packed" : "relationships");
  }

  private static Object keyAsWritten(Map<String, List<String>> byLabel) {
    List<String> ofAny = byLabel.get("");
    return ofAny == null ? byLabel : ofAny.size() == 1 ? ofAny.get(0) : ofAny;
  }

  private static StatsRow stats(String name, IndexTracker used) {
    return used == null
        ? new StatsRow(name, 0, 0, 0, 0)
        : new StatsRow(
            name,
            used.supply.imageBytes(),
            used.fromImage.sum(),
            used.fromStore.sum(),
            used.live.sum());
  }

  /** A row for each index, and for each job whose index is yet to come. */
  static Stream<IndexRow> list(Transaction tx) {
    try (Store store = new Store(tx)) {
      return list(store, Indexes.of(tx));
    }
  }

  private static Stream<IndexRow> list(Store store, Indexes indexes) {
    boolean worker = indexes != null && indexes.workerAlive();
    Map<String, Map<String, Object>> jobs = new TreeMap<>();
    for (Map<String, Object> job : Jobs.all(store)) {
      // The job in hand, or else the newest.
      jobs.merge((String) job.get("name"), job, (a, b) -> "running".equals(a.get("state")) ? a : b);
    }
    Map<String, IndexRow> rows = new TreeMap<>();
    jobs.forEach((name, job) -> rows.put(name, unbuilt(name, job, worker)));
    for (CatalogEntry entry : new Catalog().all(store)) {
      rows.put(
          entry.name, row(store, indexes, entry, jobs.getOrDefault(entry.name, Map.of()), worker));
    }
    return rows.values().stream();
  }

  private static IndexRow unbuilt(String name, Map<String, Object> job, boolean worker) {
    String state = "failed".equals(job.get("state")) ? "stale" : "building";
    CatalogEntry none = new CatalogEntry(Store.END, Map.of("name", name));
    return row(none, state, "it has not been built yet", 0, job, worker);
  }

  private static IndexRow row(
      Store store, Indexes indexes, CatalogEntry entry, Map<String, Object> job, boolean worker) {
    if (entry.damage != null) {
      return row(entry, "damaged", entry.damageAndRemedy(), 0, job, worker);
    }
    if (!entry.ready) {
      return entry.leased()
          ? row(entry, "building", "a builder is at work", 0, job, worker)
          : row(entry, "stale", "a build, refresh or drop was interrupted", 0, job, worker);
    }
    IndexView view;
    try {
      view =
          indexes == null
              ? IndexView.untrusted(entry, IndexView.NO_LISTENER)
              : checkedView(indexes.tracker(entry.name), store);
    } catch (IllegalArgumentException | IllegalStateException droppedOrNewer) {
      view = IndexView.untrusted(entry, droppedOrNewer.getMessage());
    }
    String reason = view.distrust();
    if (reason == null && view.changes() > 0) {
      reason = view.changes() + (view.changes() == 1 ? " change is" : " changes are") + " pending";
    }
    if (reason == null && view.records() > MOST_RECORDS) {
      reason = "many change records are waiting to be cleared";
    }
    return row(entry, reason == null ? "fresh" : "stale", reason, view.changes(), job, worker);
  }

  private static IndexView checkedView(IndexTracker tracker, Store store) {
    IndexView view = tracker.view(store.meter);
    return IndexView.UNCHECKED.equals(view.distrust())
        ? tracker.awaitLoad(store.meter, CHECK_WAIT_MILLISECONDS)
        : view;
  }

  private static IndexRow row(
      CatalogEntry entry,
      String state,
      String reason,
      long pending,
      Map<String, Object> job,
      boolean worker) {
    String progress = (String) job.get("progress");
    if ("queued".equals(job.get("state"))) {
      progress = worker ? "queued" : "queued, but no worker is alive: run `hopcut watch`";
    }
    return new IndexRow(
        entry.name,
        state,
        reason,
        entry.text("mode").isEmpty() ? null : entry.text("mode"),
        entry.number("hops"),
        entry.number("nodes"),
        entry.number("edges"),
        entry.number("shortcuts"),
        pending,
        (String) job.get("action"),
        progress,
        (String) job.get("error"),
        worker);
  }
}
