package hopcut.image;

import hopcut.neo4j.Meter;

/**
 * Stands in for the shortcuts once changes have outdated them: each node's place in a topological
 * order, and which of 64 landmarks it reaches and is reached by. That takes three passes over the
 * edges, and settles nearly all pairs that are far apart.
 */
public final class Landmarks {
  private final int[] component;

  /** For each component, the landmarks that it reaches and then those that reach it. */
  private final long[] masks;

  Landmarks(Rows forward, Rows backward, Meter meter) {
    Components found = new Components(forward, meter);
    component = found.component;
    masks = new long[2 * found.count];
    int[] order = found.order;
    for (int mark = 0; mark < Long.SIZE && order.length > 0; mark++) {
      int at = (int) ((long) mark * order.length / Long.SIZE);
      int best = order[at];
      for (; at < (mark + 1L) * order.length / Long.SIZE; at++) {
        boolean busier = pairs(forward, backward, order[at]) > pairs(forward, backward, best);
        best = busier ? order[at] : best;
      }
      masks[2 * component[best]] |= 1L << mark;
      masks[2 * component[best] + 1] |= 1L << mark;
    }
    for (int at = 0; at < order.length; at++) {
      gather(forward, order[at], 0, meter);
      gather(backward, order[order.length - 1 - at], 1, meter);
    }
  }

  private static long pairs(Rows forward, Rows backward, int node) {
    return (1L + forward.to(node) - forward.from(node))
        * (1L + backward.to(node) - backward.from(node));
  }

  private void gather(Rows rows, int node, int side, Meter meter) {
    meter.spend(8 * (rows.to(node) - rows.from(node)));
    for (int at = rows.from(node); at < rows.to(node); at++) {
      masks[2 * component[node] + side] |= masks[2 * component[rows.nodes()[at]] + side];
    }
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
    return (long) Integer.BYTES * component.length + (long) Long.BYTES * masks.length;
  }
}
