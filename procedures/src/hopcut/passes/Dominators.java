package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;

/**
 * For each node, the nearest other that lies on every path to it from the starts, by the algorithm
 * of Lengauer and Tarjan. Inside, nodes go by their rank in a depth-first search, and rank 0 is a
 * root that leads to every start.
 */
public final class Dominators {
  public static final int NONE = -1;

  /** By node, another node or NONE. */
  public final int[] dominator;

  /** By node, how many others only it leads to. */
  public final int[] dominated;

  private final int[] rankOf;
  private final int[] nodeAt;
  private final int[] parent;
  private final int[] semidominator;
  private final int[] ancestor;
  private final int[] best;
  private final int[] stack;
  private final Meter meter;
  private int ranks = 1;

  /** The starts must lead to every node. */
  public Dominators(Rows rows, int[] starts, Meter meter) {
    this.meter = meter;
    int size = rows.size() + 1;
    meter.hold(56L * size + rows.bytes());
    rankOf = new int[size];
    nodeAt = new int[size];
    parent = new int[size];
    stack = new int[size];
    rank(rows, starts);
    semidominator = IntStream.range(0, size).toArray();
    best = semidominator.clone();
    ancestor = new int[size];
    Arrays.fill(ancestor, NONE);
    BitSet isStart = new BitSet();
    Arrays.stream(starts).forEach(isStart::set);
    int[] nearest = nearestByRank(rows.transposed(meter), isStart);
    dominator = new int[rows.size()];
    dominated = new int[rows.size()];
    for (int rank = ranks - 1; rank > 0; rank--) {
      int node = nodeAt[rank];
      dominator[node] = nearest[rank] == 0 ? NONE : nodeAt[nearest[rank]];
      if (dominator[node] != NONE) {
        dominated[dominator[node]] += dominated[node] + 1;
      }
    }
  }

  private void rank(Rows rows, int[] starts) {
    int[] cursor = Arrays.copyOf(rows.offsets(), rows.size());
    for (int start : starts) {
      for (int top = rankOf[start] == 0 ? enter(start, 0, 0) : -1; top >= 0; meter.spend(4)) {
        int node = stack[top];
        if (cursor[node] == rows.to(node)) {
          top--;
        } else {
          int next = rows.nodes()[cursor[node]++];
          top = rankOf[next] == 0 ? enter(next, rankOf[node], top + 1) : top;
        }
      }
    }
  }

  private int enter(int node, int parentRank, int top) {
    parent[ranks] = parentRank;
    nodeAt[ranks] = stack[top] = node;
    rankOf[node] = ranks++;
    return top;
  }

  private int[] nearestByRank(Rows entering, BitSet isStart) {
    int[] nearest = new int[ranks];
    // Lists of the ranks that share a semidominator. 0 ends one.
    int[] firstWaiting = new int[ranks];
    int[] nextWaiting = new int[ranks];
    for (int rank = ranks - 1; rank > 0; rank--) {
      int node = nodeAt[rank];
      // The root has an edge to a start, even if the search came by another.
      semidominator[rank] = isStart.get(node) ? 0 : rank;
      for (int at = entering.from(node); at < entering.to(node); at++) {
        semidominator[rank] =
            Math.min(semidominator[rank], semidominator[bestAbove(rankOf[entering.nodes()[at]])]);
      }
      nextWaiting[rank] = firstWaiting[semidominator[rank]];
      firstWaiting[semidominator[rank]] = rank;
      int above = ancestor[rank] = parent[rank];
      for (int waiting = firstWaiting[above]; waiting != 0; waiting = nextWaiting[waiting]) {
        int least = bestAbove(waiting);
        nearest[waiting] = semidominator[least] < semidominator[waiting] ? least : above;
      }
      firstWaiting[above] = 0;
    }
    for (int rank = 1; rank < ranks; rank++) {
      nearest[rank] = nearest[rank] == semidominator[rank] ? nearest[rank] : nearest[nearest[rank]];
    }
    return nearest;
  }

  /** The rank with the least semidominator on the way up through those that are done. */
  private int bestAbove(int rank) {
    int top = 0;
    for (int at = rank; ancestor[at] != NONE && ancestor[ancestor[at]] != NONE; at = ancestor[at]) {
      stack[top++] = at;
    }
    meter.spend(4 + top);
    while (top > 0) {
      int at = stack[--top];
      if (semidominator[best[ancestor[at]]] < semidominator[best[at]]) {
        best[at] = best[ancestor[at]];
      }
      ancestor[at] = ancestor[ancestor[at]];
    }
    return best[rank];
  }
}
