package hopcut.passes;

import hopcut.image.Components;
import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;

/**
 * A graph with each cycle shrunk to one node, called a component. Every edge leads to a higher
 * component, and no two are parallel.
 *
 * @param component by node
 */
record Condensation(int[] component, Rows edges) {
  static Condensation of(Rows rows, Meter meter) {
    meter.hold(32L * rows.size() + 4L * rows.edges());
    Components parts = new Components(rows, meter);
    int[] component = parts.component;
    Arrays.setAll(component, node -> parts.count - 1 - component[node]);
    int[] offsets = new int[parts.count + 1];
    int[] targets = new int[rows.edges()];
    // The latest component, plus one, that was found to lead to each.
    int[] ledToBy = new int[parts.count];
    int count = 0;
    for (int place = rows.size() - 1; place >= 0; place--) {
      int node = parts.order[place];
      int own = component[node];
      meter.spend(2 + rows.to(node) - rows.from(node));
      for (int at = rows.from(node), end = rows.to(node); at < end; at++) {
        int other = component[rows.nodes()[at]];
        if (other != own && ledToBy[other] != own + 1) {
          ledToBy[other] = own + 1;
          targets[count++] = other;
        }
      }
      offsets[own + 1] = count;
    }
    return new Condensation(component, new Rows(offsets, targets));
  }

  int size() {
    return edges.size();
  }

  /** That of the same graph with every edge turned round. */
  Condensation reversed(Meter meter) {
    meter.hold(2 * edges.bytes() + 4L * component.length);
    int last = size() - 1;
    Rows turned = edges.transposed(meter);
    int[] offsets = new int[size() + 1];
    int[] targets = new int[turned.edges()];
    Arrays.setAll(offsets, at -> targets.length - turned.offsets()[size() - at]);
    Arrays.setAll(targets, at -> last - turned.nodes()[targets.length - 1 - at]);
    int[] mirrored = new int[component.length];
    Arrays.setAll(mirrored, node -> last - component[node]);
    return new Condensation(mirrored, new Rows(offsets, targets));
  }

  /** A value for each node, from one for each component. */
  int[] byNode(int[] byComponent) {
    int[] values = new int[component.length];
    Arrays.setAll(values, node -> byComponent[component[node]]);
    return values;
  }
}
