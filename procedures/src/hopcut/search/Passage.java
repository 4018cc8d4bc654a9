package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeSet;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;

/** The edges that one question may take, past the nodes that it keeps off or stops at. */
final class Passage {
  private final Graph graph;
  private final NodeSet stops;

  /** Null if it keeps off no node. */
  private final NodeSet barred;

  /** Tests a node's labels and properties, or is null. Each node is put to it once. */
  private final LongPredicate test;

  private final NodeSet passed;

  /** Sources and targets of edges that are taken to exist. */
  private int[] assumed = {};

  Passage(Graph graph, Limits limits, Store store) {
    this.graph = graph;
    stops =
        limits.stopAt().length == 0 ? null : graph.newSet().with(graph.numbers(limits.stopAt()));
    test = limits.readsNodes() ? store.nodeTest(limits.nodeWhere(), limits.avoidLabels()) : null;
    passed = test == null ? null : graph.newSet();
    barred =
        test == null && limits.avoid().length == 0
            ? null
            : graph.newSet().with(graph.numbers(limits.avoid()));
  }

  void assume(int[] ends) {
    assumed = ends;
  }

  boolean admits(int node) {
    if (barred != null && barred.contains(node)) {
      return false;
    }
    if (test == null || passed.contains(node)) {
      return true;
    }
    boolean admitted = test.test(graph.id(node));
    (admitted ? passed : barred).add(node);
    return admitted;
  }

  int[] admitted(int[] nodes) {
    return barred == null ? nodes : Arrays.stream(nodes).filter(this::admits).toArray();
  }

  /** For a search from `starts`, which leaves no other stop. */
  Neighbours from(boolean along, int... starts) {
    if (stops == null) {
      return edges(along);
    }
    return edges(along).narrowed(passable(starts), node -> true);
  }

  /** For a search back towards `starts`, which enters no other stop. */
  Neighbours towards(boolean along, int... starts) {
    return stops == null ? edges(along) : edges(along).narrowed(node -> true, passable(starts));
  }

  private IntPredicate passable(int[] starts) {
    NodeSet left = graph.newSet().with(starts);
    return node -> !stops.contains(node) || left.contains(node);
  }

  /** With no regard to stops. */
  Neighbours edges(boolean along) {
    Neighbours edges = graph.edges(along);
    if (assumed.length > 0) {
      IntObjectHashMap<IntArrayList> rows = new IntObjectHashMap<>();
      for (int at = along ? 0 : 1; at < assumed.length; at += 2) {
        rows.getIfAbsentPut(assumed[at], IntArrayList::new).add(assumed[at ^ 1]);
      }
      edges = edges.and(Neighbours.of(rows::get));
    }
    return barred == null ? edges : edges.narrowed(node -> true, this::admits);
  }
}
