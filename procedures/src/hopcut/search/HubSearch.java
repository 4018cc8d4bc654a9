package hopcut.search;

import hopcut.catalog.Layer;
import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;

/**
 * One end of a pair test over hub labels. A true pair is joined by a walk, a label up, a label down
 * and a walk, and the two ends share those hops by what they cost.
 *
 * <p>They mostly meet at the hub. But the root of an ontology can have thousands of labels, and a
 * core library as many edges, so the cheaper end goes on past the hub while the other still reads.
 */
final class HubSearch {
  private static final int STEPS_PER_TURN = 32;
  private static final int STEPS_PER_NODE = 4;

  /** Going past the hub is seldom the shorter way, so it starts late and gets fewer turns. */
  private static final int WAIT_AT_HUB = 128;

  private static final int PRICE_PAST_HUB = 4;

  private final Graph graph;
  private final boolean along;
  private final int walk;
  private final NodeList nodes;
  private final NodeSet members;
  private Neighbours edges;
  private int hops;
  private long spent;

  /** The edges of so many nodes are followed, or about to be. */
  private int walked;

  /** The hop under way, or null. It has yet to leave the nodes from `position` up to `end`. */
  private Neighbours steps;

  private int position;
  private int end;
  private boolean reading;

  HubSearch(Graph graph, int start, boolean along, int walk) {
    this.graph = graph;
    this.along = along;
    this.walk = walk;
    nodes = new NodeList(graph.meter());
    members = graph.newSet();
    nodes.add(start);
    members.add(start);
  }

  /** Whether this end meets the other, which starts at another node. */
  boolean meets(HubSearch other) {
    while (hops + other.hops < 2 * walk + 2 && !exhausted() && !other.exhausted()) {
      if (spent <= other.spent ? takeTurn(other) : other.takeTurn(this)) {
        return true;
      }
    }
    return false;
  }

  /** Whether the first walk has run out of nodes, which proves that no path exists. */
  private boolean exhausted() {
    return hops <= walk && steps == null && walked == nodes.size();
  }

  private boolean takeTurn(HubSearch other) {
    if (steps == null) {
      beginHop();
    }
    int cost = 0;
    while (cost < STEPS_PER_TURN && (reading || position < end)) {
      if (!reading) {
        steps.open(nodes.get(position++));
        cost += STEPS_PER_NODE;
      }
      int last = Math.min(steps.to, steps.from + STEPS_PER_TURN);
      cost += last - steps.from;
      for (; steps.from < last; steps.from++) {
        int next = steps.nodes[steps.from];
        if (members.add(next)) {
          if (other.members.contains(next)) {
            return true;
          }
          nodes.add(next);
        }
      }
      reading = last < steps.to || steps.next();
    }
    graph.meter().spend(cost);
    spent += hops > walk ? PRICE_PAST_HUB * cost : cost;
    if (!reading && position == end) {
      steps = null;
      spent += ++hops == walk + 1 ? WAIT_AT_HUB : 0;
    }
    return false;
  }

  private void beginHop() {
    end = nodes.size();
    if (hops == walk || hops == walk + 1) {
      steps = graph.shortcuts((hops == walk) == along ? Layer.UP : Layer.DOWN, along);
      position = 0;
    } else {
      steps = edges = edges == null ? graph.publishedEdges(along) : edges;
      position = walked;
      walked = end;
    }
  }
}
