package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeSet;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;

/** The edges that one question may take, past the nodes that it keeps off or stops at. */
final class FilteredGraph {
  private static final int[] NO_NODES = {};

  private final Graph graph;

  /** Either is null if no node is such. */
  private final IntPredicate barred;

  private final IntPredicate stops;

  /** Edges that are taken to exist, by source and by target. Null if there are none. */
  private IntObjectHashMap<int[]> assumedAhead;

  private IntObjectHashMap<int[]> assumedBehind;

  /** `store` is used only if the filters read nodes. */
  FilteredGraph(Graph graph, Filters filters, Store store) {
    this.graph = graph;
    boolean testsNodes = !filters.nodeWhere().isEmpty() || !filters.avoidLabels().isEmpty();
    barred =
        nodesAmong(
            filters.avoid(),
            testsNodes
                ? store.nodeTest(filters.nodeWhere(), filters.avoidLabels()).negate()
                : null);
    stops =
        nodesAmong(
            filters.stopAt(),
            filters.stopLabels().isEmpty()
                ? null
                : store.nodeTest(List.of(), filters.stopLabels()).negate());
  }

  /**
   * The listed nodes and those that pass the test, which may be null. Each node is put to it once.
   */
  private IntPredicate nodesAmong(long[] listed, LongPredicate test) {
    if (test == null) {
      return listed.length == 0 ? null : graph.newSet().with(graph.numbers(listed))::contains;
    }
    NodeSet members = graph.newSet().with(graph.numbers(listed));
    NodeSet tested = graph.newSet();
    return node ->
        members.contains(node)
            || tested.add(node) && test.test(graph.id(node)) && members.add(node);
  }

  /** Sources and targets alternate in `ends`. */
  void assume(int[] ends) {
    assumedAhead = ends.length == 0 ? null : rowsOf(ends, 0);
    assumedBehind = ends.length == 0 ? null : rowsOf(ends, 1);
  }

  private IntObjectHashMap<int[]> rowsOf(int[] ends, int side) {
    graph.meter().hold(48L * ends.length);
    IntObjectHashMap<IntArrayList> lists = new IntObjectHashMap<>();
    for (int at = side; at < ends.length; at += 2) {
      lists.getIfAbsentPut(ends[at], IntArrayList::new).add(ends[at ^ 1]);
    }
    IntObjectHashMap<int[]> rows = new IntObjectHashMap<>();
    lists.forEachKeyValue((node, others) -> rows.put(node, others.toArray()));
    return rows;
  }

  boolean admits(int node) {
    return barred == null || !barred.test(node);
  }

  boolean stopsAt(int node) {
    return stops != null && stops.test(node);
  }

  int[] admitted(int[] nodes) {
    return barred == null ? nodes : Arrays.stream(nodes).filter(this::admits).toArray();
  }

  /** For a search from `starts`, which leaves no other stop. */
  Neighbours from(boolean along, int... starts) {
    return stops == null ? edges(along) : edges(along).narrowed(passable(starts), node -> true);
  }

  /** For a search back towards `starts`, which enters no other stop. */
  Neighbours towards(boolean along, int... starts) {
    return stops == null ? edges(along) : edges(along).narrowed(node -> true, passable(starts));
  }

  private IntPredicate passable(int[] starts) {
    NodeSet left = graph.newSet().with(starts);
    return node -> !stops.test(node) || left.contains(node);
  }

  /** With no regard to stops. */
  Neighbours edges(boolean along) {
    Neighbours edges = graph.edges(along);
    IntObjectHashMap<int[]> assumed = along ? assumedAhead : assumedBehind;
    if (assumed != null) {
      edges = edges.and(Neighbours.of(node -> assumed.getIfAbsent(node, () -> NO_NODES)));
    }
    return barred == null ? edges : edges.narrowed(node -> true, this::admits);
  }
}
