package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/**
 * A breadth-first {@link Walk} over the original edges. A node is listed after its own edges were
 * read, so the caller may delete it.
 */
public final class EdgeWalk implements Walk {
  private static final int UNSEEN = -1;

  private final Graph graph;
  private final Neighbours neighbours;
  private final Meter meter;
  private final int maxHops;
  private final boolean listsStarts;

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

  /** The path to each pair that is yet to be passed, or null if nobody asks. */
  private Deque<PathStep> paths;

  private boolean pathsGoAlong;
  private List<PathStep> listedPaths;

  EdgeWalk(Graph graph, Neighbours neighbours, int[] starts, int maxHops, boolean listsStarts) {
    this.graph = graph;
    this.neighbours = neighbours;
    this.maxHops = maxHops;
    this.listsStarts = listsStarts;
    meter = graph.meter();
    done = graph.newSet();
    origins = starts.length > 1 && !listsStarts ? new IntIntHashMap() : null;
    listed = origins == null ? null : graph.newSet();
    level = new NodeList(meter);
    following = new NodeList(meter);
    for (int start : starts) {
      reach(start, start, level);
    }
  }

  /** Before the first listing: has it add to `found` a shortest path to each node that it lists. */
  public void keepPaths(boolean along, List<PathStep> found) {
    pathsGoAlong = along;
    listedPaths = found;
    paths = new ArrayDeque<>();
    for (int at = 0; at < level.size(); at += 2) {
      paths.add(new PathStep(graph.id(level.get(at))));
    }
  }

  /** The hops to the node that was listed last. */
  int depth() {
    return depth;
  }

  @Override
  public boolean list(NodeList found, int wanted) {
    for (int added = 0; added < wanted; added++) {
      if (position == level.size() && !descend()) {
        return false;
      }
      int node = level.get(position++);
      int origin = level.get(position++);
      PathStep path = paths == null ? null : paths.remove();
      if (depth < maxHops) {
        neighbours.open(node);
        do {
          meter.spend(2 + neighbours.to - neighbours.from);
          for (int at = neighbours.from; at < neighbours.to; at++) {
            if (path == null) {
              reach(neighbours.nodes[at], origin, following);
            } else {
              extend(path, node, neighbours.nodes[at], origin);
            }
          }
        } while (neighbours.next());
      }
      if ((depth > 0 || listsStarts) && (listed == null || listed.add(node))) {
        found.add(node);
        if (path != null) {
          listedPaths.add(path);
        }
      }
    }
    return true;
  }

  private void extend(PathStep path, int node, int next, int origin) {
    if (done.contains(next)) {
      return;
    }
    long relationship =
        pathsGoAlong ? graph.relationship(node, next) : graph.relationship(next, node);
    if (relationship != Store.END && reach(next, origin, following)) {
      meter.hold(PathStep.BYTES);
      paths.add(new PathStep(path, relationship, graph.id(next)));
    }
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

  private boolean reach(int node, int origin, NodeList into) {
    if (origins == null ? done.add(node) : !done.contains(node) && isNewOrigin(node, origin)) {
      into.add(node);
      into.add(origin);
      return true;
    }
    return false;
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
