package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.image.Verdict;
import hopcut.neo4j.Meter;

/** The nodes that one start reaches, nearest first. It goes on where it was stopped. */
final class BreadthFirst {
  static final int NONE = -1;

  /** Neighbours are listed first and sifted later, so that no read of memory waits for a test. */
  private static final int STEPS_PER_SIFT = 256;

  final NodeList nodes;

  /** The nodes, and those that it is to keep off. */
  final NodeSet seen;

  /** The hops within which it has found every node. */
  int radius;

  /** It ends for good, as if it had met a goal, before it may have more nodes than this. */
  int capacity = Integer.MAX_VALUE;

  private final Neighbours neighbours;
  private final Meter meter;

  /** For each node, the place of the one that led to it. Null if nobody asks. */
  private final NodeList parents;

  private int expanded;
  private int levelEnd = 1;
  private int sifted = 1;

  BreadthFirst(Graph graph, Neighbours neighbours, int start, boolean keepPaths) {
    this.neighbours = neighbours;
    meter = graph.meter();
    nodes = new NodeList(meter);
    seen = graph.newSet();
    parents = keepPaths ? new NodeList(meter) : null;
    seen.add(start);
    add(start);
  }

  private void add(int node) {
    nodes.add(node);
    if (parents != null) {
      parents.add(expanded);
    }
  }

  boolean exhausted() {
    return expanded == nodes.size();
  }

  /** How many nodes have had their edges read. */
  int expanded() {
    return expanded;
  }

  /** About the steps that the rest of this level takes. */
  long levelCost() {
    long cost = levelEnd - expanded;
    for (int at = expanded; at < levelEnd; at++) {
      cost += neighbours.degree(nodes.get(at));
    }
    return cost;
  }

  /** Goes on to `hops`, or until the meter reads `until`. Tells whether it got there. */
  boolean growTo(int hops, long until) {
    while (radius < hops && !exhausted() && meter.spent() < until) {
      growLevel(null, until);
    }
    return radius >= hops || exhausted();
  }

  /**
   * Goes on to the end of a level, or until the meter reads `until`. It ends for good at a new node
   * that is in `goal`, which may be null, and returns that node or NONE.
   */
  int growLevel(NodeSet goal, long until) {
    Neighbours next = neighbours;
    long siftAt = meter.spent() + STEPS_PER_SIFT;
    for (; expanded < levelEnd && meter.spent() < until; expanded++) {
      next.open(nodes.get(expanded));
      do {
        int[] run = next.nodes;
        int end = next.to;
        if (end - next.from > capacity - nodes.size()) {
          return nodes.get(expanded);
        }
        meter.spend(2 + end - next.from);
        for (int at = next.from; at < end; at++) {
          add(run[at]);
        }
        if (meter.spent() > siftAt) {
          siftAt = meter.spent() + STEPS_PER_SIFT;
          int met = sift(goal);
          if (met != NONE) {
            return met;
          }
        }
      } while (next.next());
    }
    int met = sift(goal);
    if (met != NONE) {
      return met;
    }
    if (expanded == levelEnd) {
      levelEnd = nodes.size();
      radius++;
    }
    return NONE;
  }

  /** Keeps the new ones of the nodes lately listed, and returns the first that is in `goal`. */
  private int sift(NodeSet goal) {
    int first = sifted;
    int kept = first;
    for (int at = first, end = nodes.size(); at < end; at++) {
      int node = nodes.get(at);
      move(at, kept);
      kept += seen.countAdded(node);
    }
    truncate(kept);
    for (int at = first; goal != null && at < kept; at++) {
      if (goal.contains(nodes.get(at))) {
        return nodes.get(at);
      }
    }
    return NONE;
  }

  private void move(int from, int to) {
    nodes.set(to, nodes.get(from));
    if (parents != null) {
      parents.set(to, parents.get(from));
    }
  }

  private void truncate(int size) {
    nodes.truncate(sifted = size);
    if (parents != null) {
      parents.truncate(size);
    }
  }

  /** Whether the guide says NO to both ends of the newest level, and so likely to much of it. */
  boolean strays(Guide guide) {
    return guide.judge(nodes.get(expanded)) == Verdict.NO
        && guide.judge(nodes.get(levelEnd - 1)) == Verdict.NO;
  }

  /** Drops the nodes of the newest level that the guide says NO to. Tells if it said YES to any. */
  boolean prune(Guide guide) {
    boolean confirmed = false;
    int kept = expanded;
    for (int at = expanded; at < levelEnd; at++) {
      Verdict verdict = guide.judge(nodes.get(at));
      confirmed |= verdict == Verdict.YES;
      if (verdict != Verdict.NO) {
        move(at, kept++);
      }
    }
    truncate(levelEnd = kept);
    return confirmed;
  }

  /** The nodes from one that it found back to the start, or null if it has dropped that node. */
  NodeList pathBack(int node) {
    NodeList path = new NodeList(meter);
    int at = nodes.size() - 1;
    while (at >= 0 && nodes.get(at) != node) {
      at--;
    }
    if (at < 0) {
      return null;
    }
    for (; at > 0; at = parents.get(at)) {
      path.add(nodes.get(at));
    }
    path.add(nodes.get(0));
    return path;
  }
}
