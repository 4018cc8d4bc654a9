package hopcut.neo4j;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/** Some of a graph's edges. A node needs any one of the labels; a relationship, every property. */
public record Subgraph(
    List<String> forward,
    List<String> backward,
    List<String> labels,
    Map<String, List<Object>> where) {

  public static Subgraph of(List<String> types) {
    return new Subgraph(types, List.of(), List.of(), Map.of());
  }

  public Subgraph withAnyLabel() {
    return new Subgraph(forward, backward, List.of(), where);
  }

  public List<String> types() {
    return Stream.concat(forward.stream(), backward.stream()).distinct().toList();
  }

  /** Compares as Cypher does, so that 1 equals 1.0. */
  public boolean allows(String property, Object value) {
    if (value == null) {
      return false;
    }
    Value stored = value instanceof Value given ? given : Values.of(value);
    for (Object allowed : where.get(property)) {
      if (Values.of(allowed).equals(stored)) {
        return true;
      }
    }
    return false;
  }
}
