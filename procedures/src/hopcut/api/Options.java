package hopcut.api;

import hopcut.catalog.Names;
import hopcut.neo4j.Store;
import hopcut.search.Limits;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** A caller's options, checked. A null value counts as not given. */
record Options(Limits limits, List<String> labels, boolean lowest) {
  static final List<String> OF_SEARCHES = List.of("maxHops", "avoid");
  static final List<String> OF_SETS = List.of("maxHops", "avoid", "labels");
  static final List<String> OF_COMMON = List.of("lowest", "labels");
  private static final Options NONE = new Options(Limits.NONE, null, false);

  static Options of(Map<String, Object> given, List<String> allowed) {
    if (given == null || given.isEmpty()) {
      return NONE;
    }
    requireKnown(given, allowed);
    Long hops = typed(given, "maxHops", Long.class, "a whole number");
    if (hops != null && hops < 0) {
      throw new IllegalArgumentException("maxHops must not be negative, but it is " + hops + ".");
    }
    int most = hops == null ? Integer.MAX_VALUE : (int) Math.min(hops, Integer.MAX_VALUE);
    return new Options(
        Limits.of(most, nodes(given.get("avoid"), "avoid")),
        given.get("labels") == null ? null : strings(given.get("labels"), "labels"),
        Boolean.TRUE.equals(typed(given, "lowest", Boolean.class, "true or false")));
  }

  /** Whether a node belongs in the result. */
  LongPredicate labelTest(Store store) {
    int[] ids = labels == null ? null : store.labelIds(labels);
    return node -> ids == null || store.hasAnyLabel(node, ids);
  }

  static void requireKnown(Map<String, Object> given, List<String> allowed) {
    for (String option : given.keySet()) {
      if (!allowed.contains(option)) {
        throw Names.unknown("option", option, allowed);
      }
    }
  }

  static <T> T typed(Map<String, Object> given, String option, Class<T> type, String expected) {
    Object value = given.get(option);
    if (value != null && !type.isInstance(value)) {
      throw new IllegalArgumentException(option + " must be " + expected + ", not " + value + ".");
    }
    return type.cast(value);
  }

  /** The distinct ids of a node or a list of nodes, without nulls. */
  static long[] nodes(Object given, String argument) {
    if (given instanceof Node node) {
      return new long[] {Store.id(node)};
    }
    return each(given, Node.class, argument + " must be a node or a list of nodes")
        .mapToLong(Store::id)
        .distinct()
        .toArray();
  }

  static List<String> strings(Object given, String option) {
    return each(given, String.class, option + " must be a string or a list of strings").toList();
  }

  private static <T> Stream<T> each(Object given, Class<T> type, String rule) {
    Stream<?> values = given instanceof Collection<?> list ? list.stream() : Stream.of(given);
    return values
        .filter(value -> value != null)
        .map(
            value -> {
              if (!type.isInstance(value)) {
                throw new IllegalArgumentException(rule + ", not " + value + ".");
              }
              return type.cast(value);
            });
  }
}
