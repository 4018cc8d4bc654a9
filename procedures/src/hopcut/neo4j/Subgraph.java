package hopcut.neo4j;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * Some of a graph's edges. A node needs any one of the labels; a relationship, every condition.
 *
 * @param without ids of relationships that are left out
 */
public record Subgraph(
    List<String> forward,
    List<String> backward,
    List<String> labels,
    List<Condition> where,
    Set<Long> without) {

  public static Subgraph of(List<String> types) {
    return new Subgraph(types, List.of(), List.of(), List.of(), Set.of());
  }

  public Subgraph withAnyLabel() {
    return new Subgraph(forward, backward, List.of(), where, without);
  }

  /**
   * With only these types, unless that is null, with more conditions, and less some relationships.
   */
  public Subgraph narrowed(List<String> types, List<Condition> conditions, Set<Long> avoided) {
    Predicate<String> kept = type -> types == null || types.contains(type);
    return new Subgraph(
        forward.stream().filter(kept).toList(),
        backward.stream().filter(kept).toList(),
        labels,
        Stream.concat(where.stream(), conditions.stream()).toList(),
        avoided);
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

  /** What a relationship of `whole` must meet to be in this part of it. */
  public List<Condition> conditionsBeyond(Subgraph whole) {
    boolean fewerTypes =
        forward.size() < whole.forward.size() || backward.size() < whole.backward.size();
    if (!fewerTypes && where.size() == whole.where.size()) {
      return List.of();
    }
    List<Condition> more = new ArrayList<>(where.subList(whole.where.size(), where.size()));
    if (fewerTypes) {
      more.add(0, Condition.typeIn(types()));
    }
    return more;
  }
}
