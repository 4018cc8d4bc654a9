package hopcut.search;

import hopcut.image.Components;
import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;

/** Questions about several nodes at once: the relatives that they share, and cycles. */
public final class Groups {
  private Groups() {}

  /** The descendants of every given node if `along`, and else their ancestors. */
  public static int[] common(Reachability reach, int[] given, boolean along, boolean lowest) {
    Graph graph = reach.graph;
    int[] common = {};
    for (int at = 0; at < given.length && (at == 0 || common.length > 0); at++) {
      long held = graph.meter().held();
      NodeList own = new NodeList(graph.meter());
      own.add(given[at]);
      reach.walk(new int[] {given[at]}, along, Limits.NONE).list(own, Integer.MAX_VALUE);
      NodeSet shared = graph.newSet().with(common);
      common =
          at == 0 ? own.toArray() : Arrays.stream(own.toArray()).filter(shared::contains).toArray();
      graph.meter().releaseTo(held);
    }
    NodeSet excluded = graph.newSet().with(given);
    int[] all = common;
    IntStream places = IntStream.range(0, all.length).filter(at -> !excluded.contains(all[at]));
    if (lowest) {
      int[] candidates = places.toArray();
      Components parts = Components.among(all, graph.edges(!along), graph.meter());
      boolean[] counts = new boolean[parts.count];
      Arrays.stream(candidates).forEach(at -> counts[parts.component[at]] = true);
      boolean[] leadsOn = parts.leadingTo(counts);
      places = Arrays.stream(candidates).filter(at -> !leadsOn[parts.component[at]]);
    }
    return places.map(at -> all[at]).toArray();
  }

  /** Each set of two or more nodes that all reach each other, as ids, largest first. */
  public static List<long[]> cycles(Graph graph) {
    int[] nodes = graph.sources().toArray();
    Components parts = Components.among(nodes, graph.edges(true), graph.meter());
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
