package hopcut.catalog;

import hopcut.neo4j.Lists;
import java.util.List;
import java.util.Map;

/** What the properties of a catalog node must be. The Python package has the same rules. */
final class CatalogRules {
  private enum Kind {
    TEXT("text"),
    NUMBER("a whole number"),
    FLAG("true or false"),
    TEXTS("a list of text"),
    NUMBERS("a list of whole numbers");

    final String described;

    Kind(String described) {
      this.described = described;
    }

    boolean fits(Object value) {
      List<?> items = Lists.of(value);
      return switch (this) {
        case TEXT -> value instanceof String;
        case NUMBER -> value instanceof Long || value instanceof Integer;
        case FLAG -> value instanceof Boolean;
        case TEXTS -> items != null && items.stream().allMatch(TEXT::fits);
        case NUMBERS -> items != null && items.stream().allMatch(NUMBER::fits);
      };
    }
  }

  private enum Needed {
    ALWAYS,
    WHEN_READY,
    NEVER
  }

  private record Rule(Needed needed, Kind kind, String... properties) {}

  private static final List<Rule> RULES =
      List.of(
          new Rule(Needed.ALWAYS, Kind.NUMBER, "format", "hops", "nodes", "edges", "shortcuts"),
          new Rule(
              Needed.ALWAYS, Kind.NUMBER, "seed", "maxShortcuts", "largestDegree", "generation"),
          new Rule(Needed.ALWAYS, Kind.TEXTS, "forward", "backward", "labels", "where"),
          new Rule(Needed.ALWAYS, Kind.TEXT, "state", "key", "mode", "askedMode"),
          new Rule(Needed.WHEN_READY, Kind.TEXT, "epoch"),
          new Rule(Needed.WHEN_READY, Kind.NUMBER, "fingerprint", "shortcutFingerprint"),
          new Rule(Needed.WHEN_READY, Kind.NUMBERS, "counts"),
          new Rule(Needed.NEVER, Kind.TEXTS, "conditions", "keys", "track"),
          new Rule(Needed.NEVER, Kind.TEXT, "store", "lease"),
          new Rule(Needed.NEVER, Kind.FLAG, "acyclic", "prune"),
          new Rule(
              Needed.NEVER,
              Kind.NUMBER,
              "askedHops",
              "builtAt",
              "sweeps",
              "leaseUntil",
              "pageBytes"));

  private static final Map<String, Integer> GROUP_SIZES =
      Map.of("where", 3, "conditions", 5, "keys", 2);

  private CatalogRules() {}

  /** The first thing that is wrong, or null. */
  static String damage(Map<String, Object> properties) {
    boolean ready = "ready".equals(properties.get("state"));
    for (Rule rule : RULES) {
      for (String name : rule.properties) {
        Object value = properties.get(name);
        if (value == null) {
          if (rule.needed == Needed.ALWAYS || rule.needed == Needed.WHEN_READY && ready) {
            return "the property '" + name + "' is missing";
          }
        } else if (!rule.kind.fits(value)) {
          return "the property '" + name + "' is not " + rule.kind.described;
        } else if (GROUP_SIZES.containsKey(name)
            && Lists.of(value).size() % GROUP_SIZES.get(name) != 0) {
          return "the property '" + name + "' is incomplete";
        }
      }
    }
    return null;
  }
}
