package hopcut.search;

import hopcut.image.Components;
import hopcut.image.Graph;
import hopcut.image.NodeList;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Questions about several nodes at once: what they share, and cycles. */
public final class Groups {
  private Groups() {}

  /** The descendants of every given node if `along`, and else their ancestors. */
  public static int[] common(Reachability reach, int[] given, boolean along, boolean includeSelf) {
    Graph graph = reach.graph;
    int[] common = {};
    for (int at = 0; at < given.length && (at == 0 || common.length > 0); at++) {
      long held = graph.meter().held();
      int[] own = all(graph, reach.walk(new int[] {given[at]}, along, includeSelf));
      common =
          at == 0
              ? own
              : Arrays.stream(own).filter(graph.newSet().with(common)::contains).toArray();
      graph.meter().releaseTo(held);
    }
    return common;
  }

  /**
   * Those of some common relatives that no other lies before, except within their own cycle. That
   * is judged by paths of any length, also through stops.
   */
  public static int[] lowest(Reachability reach, int[] common, boolean along) {
    Graph graph = reach.graph;
    // It begins with the common ones, and has every node on a path between two of them.
    int[] region =
        all(
            graph,
            new EdgeWalk(graph, reach.filtered.edges(along), common, Integer.MAX_VALUE, true));
    Components parts = Components.among(region, reach.filtered.edges(!along), graph.meter());
    // Every node of the region lies behind a common one, so any edge out of a component will do.
    boolean[] leadsOn = parts.leadingOut();
    return IntStream.range(0, common.length)
        .filter(at -> !leadsOn[parts.component[at]])
        .map(at -> region[at])
        .toArray();
  }

  static int[] all(Graph graph, Walk walk) {
    NodeList found = new NodeList(graph.meter());
    walk.list(found, Integer.MAX_VALUE);
    return found.toArray();
  }

  /** Each set of two or more nodes that all reach each other, as ids, largest first. */
  public static List<long[]> cycles(Reachability reach) {
    Graph graph = reach.graph;
    int[] nodes = graph.sources().toArray();
    Components parts = Components.among(nodes, reach.filtered.from(true), graph.meter());
    int[] order = parts.order;
    List<long[]> cycles = new ArrayList<>();
    for (int from = 0, to = 0; from < order.length; from = to) {
      while (to < order.length && parts.component[order[to]] == parts.component[order[from]]) {
        to++;
      }
      if (to - from > 1) {
        cycles.add(Arrays.stream(order, from, to).mapToLong(at -> graph.id(nodes[at])).toArray());
      }
    }
    cycles.sort((a, b) -> b.length - a.length);
    return cycles;
  }
}
