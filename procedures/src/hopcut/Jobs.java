package hopcut;

import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;

/** Work that Cypher queues for a `hopcut watch` worker, as nodes. */
final class Jobs {
  private static final Label LABEL = Label.label("HopcutJob");
  private static final List<String> BUILD_OPTIONS =
      List.of("types", "labels", "where", "key", "mode", "hops", "maxShortcuts", "seed", "threads");
  private static final List<String> MODES =
      List.of("hub", "closure", "three", "peel", "log", "layered", "large");

  private Jobs() {}

  static Procedures.JobRow build(Transaction tx, String name, Map<String, Object> config) {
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
    String mode = Options.typed(options, "mode", String.class, "a string");
    if (mode != null && !MODES.contains(mode)) {
      throw Options.unknown("mode", mode, MODES);
    }
    return queue(tx, name, "build", json(options));
  }

  /** Queues a refresh or a drop of an index that exists or has a job. */
  static Procedures.JobRow change(Transaction tx, String name, String action) {
    if (all(tx).stream().noneMatch(job -> job.get("name").equals(name))) {
      Entry.named(tx, String.valueOf(name));
    }
    return queue(tx, name, action, "{}");
  }

  private static Procedures.JobRow queue(
      Transaction tx, String name, String action, String options) {
    long order = all(tx).stream().mapToLong(Jobs::order).max().orElse(0) + 1;
    Node job = tx.createNode(LABEL);
    Map.of("name", name, "action", action, "options", options, "state", "queued", "order", order)
        .forEach(job::setProperty);
    Keeper keeper = Keeper.of(tx);
    return new Procedures.JobRow(name, action, "queued", keeper != null && keeper.workerAlive());
  }

  /** Oldest first. */
  static List<Map<String, Object>> all(Transaction tx) {
    List<Map<String, Object>> jobs = new ArrayList<>();
    try (ResourceIterator<Node> nodes = tx.findNodes(LABEL)) {
      while (nodes.hasNext()) {
        try {
          jobs.add(nodes.next().getAllProperties());
        } catch (NotFoundException finished) {
          // The worker removed it between the scan and the read.
        }
      }
    }
    jobs.removeIf(job -> !(job.get("name") instanceof String));
    jobs.sort(Comparator.comparingLong(Jobs::order));
    return jobs;
  }

  private static long order(Map<String, Object> job) {
    return job.get("order") instanceof Long order ? order : 0;
  }

  private static String json(Object value) {
    if (value instanceof Map<?, ?> map) {
      return map.entrySet().stream()
          .map(each -> json(each.getKey()) + ":" + json(each.getValue()))
          .collect(Collectors.joining(",", "{", "}"));
    }
    if (value instanceof Collection<?> list) {
      return list.stream().map(Jobs::json).collect(Collectors.joining(",", "[", "]"));
    }
    if (value instanceof String text) {
      return text.chars()
          .mapToObj(c -> c < ' ' || c == '"' || c == '\\' ? "\\u%04x".formatted(c) : "" + (char) c)
          .collect(Collectors.joining("", "\"", "\""));
    }
    if (value == null || value instanceof Number || value instanceof Boolean) {
      return String.valueOf(value);
    }
    throw new IllegalArgumentException(
        "Options hold strings, numbers, booleans and lists of them, not " + value + ".");
  }
}
