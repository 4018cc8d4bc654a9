package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.Arrays;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/** Strongly connected components by Tarjan's algorithm. An edge never leads to a higher one. */
public final class Components {
  /** By node. While the search runs: 0 if unseen, a low link, or minus a component's number. */
  public final int[] component;

  /** The nodes by rising component. */
  public final int[] order;

  public final int count;
  private final Rows rows;

  /** Of the subgraph on some nodes, which are known by their places in that array from then on. */
  public static Components among(int[] nodes, Neighbours neighbours, Meter meter) {
    meter.hold(64L * nodes.length);
    IntIntHashMap places = new IntIntHashMap(nodes.length);
    for (int at = 0; at < nodes.length; at++) {
      meter.spend(8);
      places.put(nodes[at], at);
    }
    int[] offsets = new int[nodes.length + 1];
    NodeList targets = new NodeList(meter);
    for (int at = 0; at < nodes.length; at++) {
      neighbours.open(nodes[at]);
      do {
        meter.spend(8 * (neighbours.to - neighbours.from));
        for (int edge = neighbours.from; edge < neighbours.to; edge++) {
          int target = places.getIfAbsent(neighbours.nodes[edge], -1);
          if (target >= 0) {
            targets.add(target);
          }
        }
      } while (neighbours.next());
      offsets[at + 1] = targets.size();
    }
    return new Components(new Rows(offsets, targets.toArray()), meter);
  }

  public Components(Rows rows, Meter meter) {
    this.rows = rows;
    int size = rows.size();
    int[] low = component = new int[size];
    // Placed nodes fill it from the start, and waiting ones from the end.
    order = new int[size];
    int[] cursor = Arrays.copyOf(rows.offsets(), size);
    int[] entered = new int[size];
    int[] path = new int[size];
    int clock = 0;
    int placed = 0;
    int waiting = size;
    int found = 0;
    for (int root = 0; root < size; root++) {
      path[0] = root;
      for (int top = low[root] == 0 ? 0 : -1; top >= 0; meter.spend(4)) {
        int node = path[top];
        if (low[node] == 0) {
          low[node] = entered[node] = ++clock;
          order[--waiting] = node;
        }
        if (cursor[node] == rows.to(node)) {
          top--;
          if (low[node] == entered[node]) {
            found++;
            do {
              low[order[placed++] = order[waiting++]] = -found;
            } while (low[node] > 0);
          }
        } else if (low[rows.nodes()[cursor[node]]] == 0) {
          path[++top] = rows.nodes()[cursor[node]];
        } else {
          int link = low[rows.nodes()[cursor[node]++]];
          low[node] = link > 0 ? Math.min(low[node], link) : low[node];
        }
      }
    }
    Arrays.setAll(component, node -> -low[node] - 1);
    count = found;
  }

  /** By component, whether an edge leads from it to another. */
  public boolean[] leadingOut() {
    boolean[] leadsOn = new boolean[count];
    for (int node = 0; node < rows.size(); node++) {
      for (int at = rows.from(node); at < rows.to(node); at++) {
        int other = component[rows.nodes()[at]];
        leadsOn[component[node]] |= other != component[node];
      }
    }
    return leadsOn;
  }
}
