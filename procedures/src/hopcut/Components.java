package hopcut;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

/** The strongly connected components of the subgraph on some nodes, by Tarjan's algorithm. */
final class Components {
  private final long[] nodes;
  private final int[] offsets;
  private final IntArrayList targets = new IntArrayList();

  /** 0 before a node is seen, its low link while it waits, then minus its component's number. */
  private final int[] low;

  private int count;

  Components(long[] nodes, Neighbours neighbours) {
    this.nodes = nodes;
    LongIntHashMap numbers = new LongIntHashMap(nodes.length);
    for (int node = 0; node < nodes.length; node++) {
      numbers.put(nodes[node], node);
    }
    offsets = new int[nodes.length + 1];
    for (int node = 0; node < nodes.length; node++) {
      neighbours.open(nodes[node]);
      for (long other; (other = neighbours.next()) != Store.END; ) {
        int target = numbers.getIfAbsent(other, -1);
        if (target >= 0) {
          targets.add(target);
        }
      }
      offsets[node + 1] = targets.size();
    }
    low = new int[nodes.length];
    search();
  }

  private void search() {
    int[] cursor = Arrays.copyOf(offsets, nodes.length);
    int[] entered = new int[nodes.length];
    int[] path = new int[nodes.length];
    int[] waiting = new int[nodes.length];
    int clock = 0;
    int held = 0;
    for (int root = 0; root < nodes.length; root++) {
      path[0] = root;
      for (int top = low[root] == 0 ? 0 : -1; top >= 0; ) {
        int node = path[top];
        if (low[node] == 0) {
          low[node] = entered[node] = ++clock;
          waiting[held++] = node;
        }
        if (cursor[node] == offsets[node + 1]) {
          top--;
          if (low[node] == entered[node]) {
            count++;
            do {
              low[waiting[--held]] = -count;
            } while (waiting[held] != node);
          }
        } else if (low[targets.get(cursor[node])] == 0) {
          path[++top] = targets.get(cursor[node]);
        } else {
          int link = low[targets.get(cursor[node]++)];
          low[node] = link > 0 ? Math.min(low[node], link) : low[node];
        }
      }
    }
  }

  /** Components of two nodes or more, largest first. */
  List<LongArrayList> cycles() {
    int[] sizes = new int[count + 1];
    Arrays.stream(low).forEach(component -> sizes[-component]++);
    LongArrayList[] members = new LongArrayList[count + 1];
    List<LongArrayList> cycles = new ArrayList<>();
    for (int node = 0; node < nodes.length; node++) {
      int component = -low[node];
      if (sizes[component] > 1) {
        if (members[component] == null) {
          members[component] = new LongArrayList();
          cycles.add(members[component]);
        }
        members[component].add(nodes[node]);
      }
    }
    cycles.sort((a, b) -> b.size() - a.size());
    return cycles;
  }

  /** Nodes that lead to no other component, where `ignored` nodes are neither listed nor count. */
  LongArrayList sinks(NodeSet ignored) {
    boolean[] counts = new boolean[count + 1];
    for (int node = 0; node < nodes.length; node++) {
      counts[-low[node]] |= !ignored.contains(nodes[node]);
    }
    boolean[] leadsOn = new boolean[count + 1];
    for (int node = 0; node < nodes.length; node++) {
      for (int edge = offsets[node]; edge < offsets[node + 1]; edge++) {
        int other = -low[targets.get(edge)];
        leadsOn[-low[node]] |= other != -low[node] && counts[other];
      }
    }
    LongArrayList sinks = new LongArrayList();
    for (int node = 0; node < nodes.length; node++) {
      if (!leadsOn[-low[node]] && !ignored.contains(nodes[node])) {
        sinks.add(nodes[node]);
      }
    }
    return sinks;
  }
}
