package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.neo4j.Meter;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/**
 * A breadth-first {@link Walk} over the original edges. A node is listed after its own edges were
 * read, so the caller may delete it.
 */
final class EdgeWalk implements Walk {
  private static final int UNSEEN = -1;

  private final Neighbours neighbours;
  private final Meter meter;
  private final int maxHops;

  /** Nodes that need no more passing. */
  private final NodeSet done;

  /** With several starts a node is passed twice at most, for the two nearest of them. */
  private final IntIntHashMap origins;

  private final NodeSet listed;

  /** Pairs of a node and the start from which it was reached. */
  private NodeList level;

  private NodeList following;
  private int position;
  private int depth;

  EdgeWalk(Graph graph, int[] starts, boolean along, Limits limits) {
    neighbours = graph.edges(along);
    meter = graph.meter();
    maxHops = limits.maxHops();
    done = graph.newSet().with(graph.numbers(limits.avoid()));
    origins = starts.length > 1 ? new IntIntHashMap() : null;
    listed = starts.length > 1 ? graph.newSet() : null;
    level = new NodeList(meter);
    following = new NodeList(meter);
    for (int start : starts) {
      reach(start, start, level);
    }
  }

  @Override
  public boolean list(NodeList found, int wanted) {
    for (int added = 0; added < wanted; added++) {
      if (position == level.size() && !descend()) {
        return false;
      }
      int node = level.get(position++);
      int origin = level.get(position++);
      if (depth < maxHops) {
        neighbours.open(node);
        do {
          meter.spend(2 + neighbours.to - neighbours.from);
          for (int at = neighbours.from; at < neighbours.to; at++) {
            reach(neighbours.nodes[at], origin, following);
          }
        } while (neighbours.next());
      }
      if (depth > 0 && (listed == null || listed.add(node))) {
        found.add(node);
      }
    }
    return true;
  }

  private boolean descend() {
    NodeList emptied = level;
    level = following;
    following = emptied;
    following.clear();
    position = 0;
    depth++;
    return level.size() > 0;
  }

  private void reach(int node, int origin, NodeList into) {
    if (origins == null ? done.add(node) : !done.contains(node) && isNewOrigin(node, origin)) {
      into.add(node);
      into.add(origin);
    }
  }

  private boolean isNewOrigin(int node, int origin) {
    int known = origins.getIfAbsent(node, UNSEEN);
    if (known == UNSEEN) {
      meter.hold(32);
      origins.put(node, origin);
    } else if (known != origin) {
      done.add(node);
    }
    return known != origin;
  }
}
