package hopcut;

import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.neo4j.graphdb.Transaction;

/** The rows of `hopcut.list()`: one for each index, and for each job whose index is yet to come. */
final class Status {
  private Status() {}

  static Stream<Procedures.IndexRow> list(Transaction tx) {
    Keeper keeper = Keeper.of(tx);
    boolean worker = keeper != null && keeper.workerAlive();
    Map<String, Map<String, Object>> jobs = new TreeMap<>();
    for (Map<String, Object> job : Jobs.all(tx)) {
      // The job in hand, or else the newest.
      jobs.merge((String) job.get("name"), job, (a, b) -> "running".equals(a.get("state")) ? a : b);
    }
    Map<String, Procedures.IndexRow> rows = new TreeMap<>();
    jobs.forEach((name, job) -> rows.put(name, unbuilt(name, job, worker)));
    for (Entry entry : Entry.all(tx)) {
      rows.put(entry.name, row(keeper, entry, jobs.getOrDefault(entry.name, Map.of()), worker));
    }
    return rows.values().stream();
  }

  private static Procedures.IndexRow unbuilt(String name, Map<String, Object> job, boolean worker) {
    String state = "failed".equals(job.get("state")) ? "stale" : "building";
    Entry none = new Entry(Map.of("name", name));
    return row(none, state, "it has not been built yet", 0, job, worker);
  }

  private static Procedures.IndexRow row(
      Keeper keeper, Entry entry, Map<String, Object> job, boolean worker) {
    if (!entry.ready()) {
      return entry.leased()
          ? row(entry, "building", "a builder is at work", 0, job, worker)
          : row(entry, "stale", "a build, refresh or drop was interrupted", 0, job, worker);
    }
    View view;
    try {
      view = keeper == null ? View.untrusted(entry, View.NO_LISTENER) : keeper.view(entry.name);
    } catch (IllegalArgumentException | IllegalStateException droppedOrNewer) {
      view = View.untrusted(entry, droppedOrNewer.getMessage());
    }
    String reason = view.distrust();
    if (reason == null && view.changes() > 0) {
      reason = view.changes() + (view.changes() == 1 ? " change is" : " changes are") + " pending";
    }
    return row(entry, reason == null ? "fresh" : "stale", reason, view.changes(), job, worker);
  }

  private static Procedures.IndexRow row(
      Entry entry,
      String state,
      String reason,
      long pending,
      Map<String, Object> job,
      boolean worker) {
    String progress = (String) job.get("progress");
    if ("queued".equals(job.get("state"))) {
      progress = worker ? "queued" : "queued, but no worker is alive: run `hopcut watch`";
    }
    return new Procedures.IndexRow(
        entry.name,
        state,
        reason,
        (String) entry.properties.get("mode"),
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
