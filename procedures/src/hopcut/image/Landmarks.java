package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.function.IntToLongFunction;

/**
 * Each node's place in a topological order, and which of 64 landmarks it reaches and is reached by.
 * That takes three passes over the edges, and settles nearly all pairs that are far apart. It also
 * stands in for the shortcuts once changes have outdated them.
 */
public final class Landmarks {
  static final int MOST_BYTES_PER_NODE = 24;

  private final Rows forward;
  private final Rows backward;
  private final int[] component;
  private final int[] order;

  /** For each component, the landmarks that it reaches and then those that reach it. */
  private final long[] masks;

  Landmarks(Rows forward, Rows backward, Meter meter) {
    this.forward = forward;
    this.backward = backward;
    Components found = new Components(forward, meter);
    component = found.component;
    order = found.order;
    masks = new long[2 * found.count];
    for (int mark = 0; mark < Long.SIZE && order.length > 0; mark++) {
      int at = (int) ((long) mark * order.length / Long.SIZE);
      int best = order[at];
      for (; at < (mark + 1L) * order.length / Long.SIZE; at++) {
        best = pairs(order[at]) > pairs(best) ? order[at] : best;
      }
      masks[2 * component[best]] |= 1L << mark;
      masks[2 * component[best] + 1] |= 1L << mark;
    }
    spread(masks, 2, 0, false, meter);
    spread(masks, 2, 1, true, meter);
  }

  private long pairs(int node) {
    return (1L + forward.to(node) - forward.from(node))
        * (1L + backward.to(node) - backward.from(node));
  }

  /** Passes each component's bits, at {@code stride * component + side}, on to all that follow. */
  private void spread(long[] bits, int stride, int side, boolean along, Meter meter) {
    Rows rows = along ? forward : backward;
    for (int at = 0; at < order.length; at++) {
      int node = order[along ? order.length - 1 - at : at];
      long passed = bits[stride * component[node] + side];
      int from = rows.from(node);
      int to = passed == 0 ? from : rows.to(node);
      meter.spend(1 + to - from);
      for (int edge = from; edge < to; edge++) {
        bits[stride * component[rows.nodes()[edge]] + side] |= passed;
      }
    }
  }

  /** The most steps that a {@link #sweep} takes. */
  public long sweepCost() {
    return (long) order.length + forward.edges();
  }

  /**
   * Searches from up to 64 starts in one pass. It gives each node a bit for every start that leads
   * to it, but none to a node that has had no edge.
   */
  public IntToLongFunction sweep(int[] starts, boolean along, Meter meter) {
    meter.hold((long) Long.BYTES * (masks.length / 2));
    long[] bits = new long[masks.length / 2];
    for (int at = 0; at < starts.length; at++) {
      if (starts[at] < component.length) {
        bits[component[starts[at]]] |= 1L << at;
      }
    }
    spread(bits, 1, 0, along, meter);
    return node -> node < component.length ? bits[component[node]] : 0;
  }

  public Verdict judge(int source, int target) {
    if (Math.max(source, target) >= component.length) {
      return source == target ? Verdict.YES : Verdict.NO;
    }
    int from = 2 * component[source];
    int to = 2 * component[target];
    if (from <= to) {
      return from == to ? Verdict.YES : Verdict.NO;
    }
    if ((masks[from] & masks[to + 1]) != 0) {
      return Verdict.YES;
    }
    // A source reaches all that its target reaches, and the other way round.
    boolean possible = (masks[to] & ~masks[from] | masks[from + 1] & ~masks[to + 1]) == 0;
    return possible ? Verdict.MAYBE : Verdict.NO;
  }

  long bytes() {
    return 2L * Integer.BYTES * component.length + (long) Long.BYTES * masks.length;
  }
}
