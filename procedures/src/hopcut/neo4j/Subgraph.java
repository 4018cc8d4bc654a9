package hopcut.neo4j;

import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/** Some of a graph's edges. A node needs any one of the labels; a relationship, every condition. */
public record Subgraph(
    List<String> forward, List<String> backward, List<String> labels, List<Condition> where) {

  public static Subgraph of(List<String> types) {
    return new Subgraph(types, List.of(), List.of(), List.of());
  }

  public Subgraph withAnyLabel() {
    return new Subgraph(forward, backward, List.of(), where);
  }

  /** With only these types, unless that is null, and with more conditions. */
  public Subgraph narrowed(List<String> types, List<Condition> conditions) {
    Predicate<String> kept = type -> types == null || types.contains(type);
    return new Subgraph(
        forward.stream().filter(kept).toList(),
        backward.stream().filter(kept).toList(),
        labels,
        Stream.concat(where.stream(), conditions.stream()).toList());
  }

  public List<String> types() {
    return Stream.concat(forward.stream(), backward.stream()).distinct().toList();
  }

  /** `properties` gives null for one that is absent. */
  public boolean allows(String type, Function<String, Object> properties) {
    for (Condition condition : where) {
      if (condition.appliesTo(type) && !condition.holds(properties.apply(condition.property()))) {
        return false;
      }
    }
    return true;
  }
}
