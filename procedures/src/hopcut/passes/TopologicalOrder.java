package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * The nodes in an order in which every edge leads onward, or else a cycle. One of the two is null.
 *
 * @param cycle nodes of which the first is also the last
 */
record TopologicalOrder(int[] nodes, int[] cycle) {
  static TopologicalOrder of(Rows rows, Meter meter) {
    meter.hold(8L * rows.size());
    int[] entering = new int[rows.size()];
    for (int at = 0; at < rows.edges(); at++) {
      entering[rows.nodes()[at]]++;
    }
    int[] order = new int[rows.size()];
    int placed = 0;
    for (int node = 0; node < rows.size(); node++) {
      if (entering[node] == 0) {
        order[placed++] = node;
      }
    }
    for (int next = 0; next < placed; next++) {
      int node = order[next];
      meter.spend(2 + rows.to(node) - rows.from(node));
      for (int at = rows.from(node); at < rows.to(node); at++) {
        if (--entering[rows.nodes()[at]] == 0) {
          order[placed++] = rows.nodes()[at];
        }
      }
    }
    return placed == rows.size()
        ? new TopologicalOrder(order, null)
        : new TopologicalOrder(null, cycleAmong(entering, rows));
  }

  /**
   * Each node that is left has an edge from another such, so going back along those ends in a
   * cycle.
   */
  private static int[] cycleAmong(int[] entering, Rows rows) {
    int[] before = new int[rows.size()];
    int node = 0;
    for (int left = 0; left < rows.size(); left++) {
      for (int at = rows.from(left); entering[left] > 0 && at < rows.to(left); at++) {
        before[node = rows.nodes()[at]] = left;
      }
    }
    for (; entering[node] > 0; node = before[node]) {
      entering[node] = 0;
    }
    IntArrayList cycle = IntArrayList.newListWith(node);
    do {
      cycle.add(before[cycle.getLast()]);
    } while (cycle.getLast() != node);
    return cycle.reverseThis().toArray();
  }
}
