package hopcut.api;

import hopcut.catalog.Names;
import hopcut.neo4j.Lists;
import hopcut.neo4j.Store;
import hopcut.search.Limits;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** A caller's options, checked. A null value counts as not given. */
record Options(Limits limits, List<String> labels, boolean lowest, boolean includeSelf) {
  static final List<String> OF_CYCLES =
      List.of(
          "avoid",
          "stopAt",
          "types",
          "where",
          "whereByType",
          "nodeWhere",
          "avoidLabels",
          "includeSelf");
  static final List<String> OF_SEARCHES = and(OF_CYCLES, "maxHops");
  static final List<String> OF_SETS = and(OF_SEARCHES, "labels");
  static final List<String> OF_COMMON = and(OF_SETS, "lowest");
  private static final Options NONE = new Options(Limits.NONE, null, false, false);

  private static List<String> and(List<String> options, String another) {
    return Stream.concat(options.stream(), Stream.of(another)).toList();
  }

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
    Limits limits =
        new Limits(
            most,
            nodes(given.get("avoid"), "avoid"),
            nodes(given.get("stopAt"), "stopAt"),
            given.get("types") == null ? null : strings(given.get("types"), "types"),
            Conditions.onRelationships(given),
            Conditions.of(given.get("nodeWhere"), "nodeWhere", null),
            strings(given.get("avoidLabels"), "avoidLabels"));
    return new Options(
        limits.orNone(),
        given.get("labels") == null ? null : strings(given.get("labels"), "labels"),
        flag(given, "lowest"),
        flag(given, "includeSelf"));
  }

  static boolean flag(Map<String, Object> given, String option) {
    return Boolean.TRUE.equals(typed(given, option, Boolean.class, "true or false"));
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
    if (given == null) {
      return Limits.NONE.avoid();
    }
    if (given instanceof Node node) {
      return new long[] {Store.id(node)};
    }
    return each(given, Node.class, argument + " must be a node or a list of nodes")
        .mapToLong(Store::id)
        .distinct()
        .toArray();
  }

  static List<String> strings(Object given, String option) {
    return given == null
        ? List.of()
        : each(given, String.class, option + " must be a string or a list of strings").toList();
  }

  private static <T> Stream<T> each(Object given, Class<T> type, String rule) {
    List<?> list = Lists.of(given);
    Stream<?> values = list == null ? Stream.of(given) : list.stream();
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
