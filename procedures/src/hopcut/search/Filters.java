package hopcut.search;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Names;
import hopcut.image.Overlay.Avoided;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * The options that narrow the paths of one question.
 *
 * @param avoid ids of nodes to keep off
 * @param stopAt ids of nodes that a path may begin or end at, but not pass
 * @param types the relationship types to follow, or null for all of the index's
 * @param where conditions on relationships
 */
public record Filters(
    int maxHops,
    long[] avoid,
    List<Avoided> avoidRelationships,
    List<String> avoidLabels,
    long[] stopAt,
    List<String> stopLabels,
    List<String> types,
    List<Condition> where,
    List<Condition> nodeWhere) {

  public static final Filters NONE =
      new Filters(
          Integer.MAX_VALUE,
          new long[0],
          List.of(),
          List.of(),
          new long[0],
          List.of(),
          null,
          List.of(),
          List.of());

  /** NONE itself if nothing is narrowed. */
  public Filters orNone() {
    return isTransitive() && avoid.length == 0 && keepsEveryRelationship() && !readsNodes()
        ? NONE
        : this;
  }

  /** Whether a node reaches all that its descendants reach. */
  public boolean isTransitive() {
    return maxHops == NONE.maxHops && stopAt.length == 0 && stopLabels.isEmpty();
  }

  private boolean keepsEveryRelationship() {
    return types == null && where.isEmpty() && avoidRelationships.isEmpty();
  }

  boolean readsNodes() {
    return !nodeWhere.isEmpty() || !avoidLabels.isEmpty() || !stopLabels.isEmpty();
  }

  /** The part of an index's subgraph that is left. */
  Subgraph of(CatalogEntry entry) {
    if (keepsEveryRelationship()) {
      return entry.subgraph;
    }
    List<String> known = entry.subgraph.types();
    List<String> named = new ArrayList<>(types == null ? List.of() : types);
    where.forEach(condition -> named.add(condition.type()));
    for (String type : named) {
      if (type != null && !known.contains(type)) {
        throw Names.unknown("type of index '" + entry.name + "':", type, known);
      }
    }
    Set<Long> avoided =
        avoidRelationships.isEmpty()
            ? Set.of()
            : avoidRelationships.stream().map(Avoided::id).collect(Collectors.toSet());
    return entry.subgraph.narrowed(types, where, avoided);
  }
}
