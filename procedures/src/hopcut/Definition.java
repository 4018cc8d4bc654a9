package hopcut;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/** What an index covers. A node needs any one of the labels; a relationship, every property. */
record Definition(
    List<String> forward,
    List<String> backward,
    List<String> labels,
    Map<String, List<Value>> where) {

  /** Reads the catalog's form, in which `where` is a flat list of property, kind and text. */
  static Definition of(Map<String, Object> properties) {
    List<String> flat = strings(properties.get("where"));
    Map<String, List<Value>> where = new LinkedHashMap<>();
    for (int at = 0; at + 2 < flat.size(); at += 3) {
      where
          .computeIfAbsent(flat.get(at), property -> new ArrayList<>())
          .add(value(flat.get(at + 1), flat.get(at + 2)));
    }
    return new Definition(
        strings(properties.get("forward")),
        strings(properties.get("backward")),
        strings(properties.get("labels")),
        where);
  }

  static Definition ofType(String type) {
    return new Definition(List.of(type), List.of(), List.of(), Map.of());
  }

  List<String> types() {
    List<String> types = new ArrayList<>(forward);
    backward.stream().filter(type -> !forward.contains(type)).forEach(types::add);
    return types;
  }

  /** Whether a relationship has the properties asked for. One that is gone has none. */
  boolean accepts(Relationship relationship) {
    try {
      return where.isEmpty()
          || where.keySet().stream()
              .allMatch(property -> allows(property, relationship.getProperty(property, null)));
    } catch (NotFoundException deleted) {
      return false;
    }
  }

  boolean allows(String property, Object value) {
    return value != null && where.get(property).contains(Values.of(value));
  }

  private static Value value(String kind, String text) {
    return switch (kind) {
      case "integer" -> Values.longValue(Long.parseLong(text));
      case "float" -> Values.doubleValue(Double.parseDouble(text));
      case "boolean" -> Values.booleanValue(Boolean.parseBoolean(text));
      default -> Values.of(text);
    };
  }

  private static List<String> strings(Object stored) {
    if (stored instanceof String[] array) {
      return List.of(array);
    }
    return stored instanceof List<?> list ? list.stream().map(String::valueOf).toList() : List.of();
  }
}
