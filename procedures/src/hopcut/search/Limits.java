package hopcut.search;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Names;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.List;

/**
 * What narrows the paths of one question.
 *
 * @param avoid ids of nodes to keep off
 * @param stopAt ids of nodes that a path may begin or end at, but not pass
 * @param types the relationship types to follow, or null for all of the index's
 * @param where conditions on relationships
 */
public record Limits(
    int maxHops,
    long[] avoid,
    long[] stopAt,
    List<String> types,
    List<Condition> where,
    List<Condition> nodeWhere,
    List<String> avoidLabels) {

  public static final Limits NONE =
      new Limits(
          Integer.MAX_VALUE, new long[0], new long[0], null, List.of(), List.of(), List.of());

  /** NONE itself if nothing is narrowed. */
  public Limits orNone() {
    boolean open = maxHops == NONE.maxHops && avoid.length + stopAt.length == 0;
    return open && types == null && where.isEmpty() && !readsNodes() ? NONE : this;
  }

  boolean readsNodes() {
    return !nodeWhere.isEmpty() || !avoidLabels.isEmpty();
  }

  /** The part of an index's subgraph that is left. */
  Subgraph of(CatalogEntry entry) {
    if (types == null && where.isEmpty()) {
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
    return entry.subgraph.narrowed(types, where);
  }
}
