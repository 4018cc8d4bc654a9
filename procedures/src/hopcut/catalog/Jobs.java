package hopcut.catalog;

import hopcut.neo4j.Lists;
import hopcut.neo4j.Store;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.time.temporal.TemporalAmount;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.neo4j.graphdb.Label;

/** Work that Cypher queues for a `hopcut watch` worker, as nodes. */
public final class Jobs {
  private static final Label LABEL = Label.label("HopcutJob");

  private static final Map<Class<?>, String> TEMPORAL =
      Map.of(
          LocalDate.class,
          "date",
          ZonedDateTime.class,
          "datetime",
          LocalDateTime.class,
          "localdatetime",
          OffsetTime.class,
          "time",
          LocalTime.class,
          "localtime");

  private Jobs() {}

  public static void queue(Store store, String name, String action, Map<String, Object> options) {
    long order = all(store).stream().mapToLong(Jobs::order).max().orElse(0) + 1;
    String text = json(options);
    Map.of("name", name, "action", action, "options", text, "state", "queued", "order", order)
        .forEach(store.tx.createNode(LABEL)::setProperty);
  }

  /** Oldest first. */
  public static List<Map<String, Object>> all(Store store) {
    List<Map<String, Object>> jobs = Catalog.propertiesOf(store, store.findNodes(LABEL));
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
    List<?> list = Lists.of(value);
    if (list != null) {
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
    String kind = value instanceof TemporalAmount ? "duration" : TEMPORAL.get(value.getClass());
    if (kind == null) {
      throw new IllegalArgumentException(
          "Options hold strings, numbers, booleans, times and lists of them, not " + value + ".");
    }
    return json(Map.of("$" + kind, value.toString()));
  }
}
