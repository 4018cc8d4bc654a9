package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.image.Rows;
import hopcut.image.Verdict;
import hopcut.neo4j.Meter;

/** The nodes that one start reaches, nearest first. It goes on where it was stopped. */
final class BreadthFirst {
  static final int NONE = -1;

  /** After about so many it looks for the goal, so even a hub is read in parts. */
  private static final int STEPS_PER_TURN = 512;

  private static final int MOST_LEVELS_UNSAMPLED = 8;

  final NodeList nodes;

  /** The nodes, and those that it is to keep off. */
  final NodeSet seen;

  /** The hops within which it has found every node. */
  int radius;

  /** It ends for good, as if it had met a goal, before it may have more nodes than this. */
  int capacity = Integer.MAX_VALUE;

  private final Neighbours neighbours;
  private final Meter meter;

  /** For each node, the place of the one that led to it. Only its array is used. */
  private final NodeList parents;

  private int expanded;
  private int levelEnd = 1;
  private int nextSample;

  /** Whether the cursor has more of the node at `expanded`. */
  private boolean midRow;

  BreadthFirst(Graph graph, Neighbours neighbours, int start) {
    this.neighbours = neighbours;
    meter = graph.meter();
    nodes = new NodeList(meter);
    parents = new NodeList(meter);
    seen = graph.newSet();
    seen.add(start);
    nodes.add(start);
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
    int[] found = nodes.array(0);
    long cost = levelEnd - expanded;
    Rows rows = expanded == 0 ? null : neighbours.rows();
    int[] offsets = rows == null ? null : rows.offsets();
    for (int at = expanded; at < levelEnd; at++) {
      cost +=
          offsets == null
              ? neighbours.degree(found[at])
              : offsets[found[at] + 1] - offsets[found[at]];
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
    Rows rows = capacity == Integer.MAX_VALUE ? neighbours.rows() : null;
    while (expanded < levelEnd && meter.spent() < until) {
      int first = nodes.size();
      // A start that has no row is left before the set can have turned plain.
      long[] bits = rows == null || midRow || expanded == 0 ? null : seen.bits(rows.size());
      if (!(bits != null && expandRows(rows, bits)) && !expandRuns()) {
        return nodes.get(expanded);
      }
      int met = goal == null ? NONE : goal.firstOf(nodes.array(0), first, nodes.size());
      if (met != NONE) {
        return met;
      }
    }
    if (expanded == levelEnd) {
      levelEnd = nodes.size();
      radius++;
    }
    return NONE;
  }

  /** Reads the next few runs of neighbours. Returns false if they do not fit its capacity. */
  private boolean expandRuns() {
    Neighbours next = neighbours;
    int size = nodes.size();
    int steps = 0;
    while (expanded < levelEnd && steps < STEPS_PER_TURN) {
      if (!midRow) {
        next.open(nodes.get(expanded));
      }
      if (next.to - next.from > capacity - size) {
        return false;
      }
      int end = Math.min(next.to, next.from + STEPS_PER_TURN);
      int[] run = next.nodes;
      int[] found = nodes.array(size + end - next.from);
      int[] before = parents.array(found.length);
      for (int at = next.from; at < end; at++) {
        found[size] = run[at];
        before[size] = expanded;
        size += seen.countAdded(run[at]);
      }
      nodes.resize(size);
      steps += 2 + end - next.from;
      next.from = end;
      midRow = end < next.to || next.next();
      expanded += midRow ? 0 : 1;
    }
    meter.spend(steps);
    return true;
  }

  /**
   * The same on bare arrays, which halves the time of a long search. False if the next row is too
   * long.
   */
  private boolean expandRows(Rows rows, long[] bits) {
    int[] offsets = rows.offsets();
    int[] others = rows.nodes();
    int size = nodes.size();
    int[] found = nodes.array(size + STEPS_PER_TURN);
    int[] before = parents.array(found.length);
    int steps = 0;
    int node = expanded;
    for (; node < levelEnd; node++) {
      int at = offsets[found[node]];
      int end = offsets[found[node] + 1];
      if (steps + end - at > STEPS_PER_TURN) {
        break;
      }
      steps += 2 + end - at;
      for (; at < end; at++) {
        int other = others[at];
        long members = bits[other >>> 6];
        bits[other >>> 6] = members | 1L << other;
        found[size] = other;
        before[size] = node;
        // No branch, since no processor could predict this one.
        size += (int) (~members >>> other) & 1;
      }
    }
    nodes.resize(size);
    expanded = node;
    meter.spend(steps);
    return steps > 0;
  }

  /** Whether the guide says NO to both ends of the newest level, and so likely to much of it. */
  boolean strays(Guide guide) {
    if (radius < nextSample) {
      return false;
    }
    boolean strays =
        guide.judge(nodes.get(expanded)) == Verdict.NO
            && guide.judge(nodes.get(levelEnd - 1)) == Verdict.NO;
    // Where nearly every node lies on a path, as in a history, asking is wasted.
    nextSample = radius + 1 + (strays ? 0 : Math.min(radius / 4, MOST_LEVELS_UNSAMPLED));
    return strays;
  }

  /** Drops the nodes of the newest level that the guide says NO to. Tells if it said YES to any. */
  boolean prune(Guide guide) {
    boolean confirmed = false;
    int kept = expanded;
    for (int at = expanded; at < levelEnd; at++) {
      Verdict verdict = guide.judge(nodes.get(at));
      confirmed |= verdict == Verdict.YES;
      if (verdict != Verdict.NO) {
        nodes.set(kept, nodes.get(at));
        parents.set(kept++, parents.get(at));
      }
    }
    nodes.resize(levelEnd = kept);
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
