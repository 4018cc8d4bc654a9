package hopcut;

import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;

/** A caller's options, checked. A null value counts as not given. */
record Options(int maxHops, NodeSet avoid, List<String> labels, boolean lowest) {
  static final List<String> OF_SEARCHES = List.of("maxHops", "avoid");
  static final List<String> OF_SETS = List.of("maxHops", "avoid", "labels");
  static final List<String> OF_COMMON = List.of("lowest", "labels");
  private static final Options NONE = new Options(Integer.MAX_VALUE, null, null, false);

  static Options of(Map<String, Object> given, List<String> allowed) {
    if (given == null || given.isEmpty()) {
      return NONE;
    }
    requireKnown(given, allowed);
    Long hops = typed(given, "maxHops", Long.class, "a whole number");
    if (hops != null && hops < 0) {
      throw new IllegalArgumentException("maxHops must not be negative, but it is " + hops + ".");
    }
    long[] avoid = nodes(given.get("avoid"), "avoid");
    return new Options(
        hops == null ? Integer.MAX_VALUE : (int) Math.min(hops, Integer.MAX_VALUE),
        avoid.length == 0 ? null : NodeSet.of(avoid),
        given.get("labels") == null ? null : strings(given.get("labels"), "labels"),
        Boolean.TRUE.equals(typed(given, "lowest", Boolean.class, "true or false")));
  }

  /** Whether only a search of the original edges can answer. */
  boolean limitsPaths() {
    return maxHops != Integer.MAX_VALUE || avoid != null;
  }

  boolean avoids(long node) {
    return avoid != null && avoid.contains(node);
  }

  static void requireKnown(Map<String, Object> given, List<String> allowed) {
    for (String option : given.keySet()) {
      if (!allowed.contains(option)) {
        throw unknown("option", option, allowed);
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

  static IllegalArgumentException unknown(String kind, String name, List<String> known) {
    String hint =
        known.stream()
            .filter(candidate -> distance(name, candidate) <= Math.max(2, name.length() / 3))
            .min(Comparator.comparingInt(candidate -> distance(name, candidate)))
            .map(near -> "Did you mean '" + near + "'?")
            .orElse(
                known.isEmpty()
                    ? "There is none yet."
                    : known.stream()
                        .sorted()
                        .collect(Collectors.joining("', '", "Known: '", "'.")));
    return new IllegalArgumentException("Unknown " + kind + " '" + name + "'. " + hint);
  }

  private static int distance(String given, String candidate) {
    String a = given.toLowerCase(Locale.ROOT);
    String b = candidate.toLowerCase(Locale.ROOT);
    int[] row = new int[b.length() + 1];
    Arrays.setAll(row, column -> column);
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
