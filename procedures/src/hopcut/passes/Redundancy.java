package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.BitSet;

/** Finds edges that can all be deleted together with no reachable pair lost. */
public final class Redundancy {
  private static final int WORDS = 32;

  private Redundancy() {}

  /** By position in the rows. An edge inside a cycle is never one of them. */
  public static BitSet of(Rows rows, Meter meter) {
    Condensation condensed = Condensation.of(rows, meter);
    meter.hold(condensed.edges().bytes() + rows.edges() / 2);
    Rows entering = condensed.edges().transposed(meter);
    BitSet needless = implied(condensed.edges(), entering, meter);
    BitSet redundant = new BitSet(rows.edges());
    int[] component = condensed.component();
    for (int node = 0; node < rows.size(); node++) {
      meter.spend(1 + 8 * (rows.to(node) - rows.from(node)));
      for (int at = rows.from(node); at < rows.to(node); at++) {
        int other = component[rows.nodes()[at]];
        if (other != component[node]) {
          int link = entering.find(other, component[node]);
          if (needless.get(link)) {
            redundant.set(at);
          }
          // The first edge between two components does for the rest.
          needless.set(link);
        }
      }
    }
    return redundant;
  }

  /**
   * The positions in `entering` of the edges that a longer path implies. Each sweep tells which of
   * a batch of components lead to each later one by two edges or more.
   */
  private static BitSet implied(Rows edges, Rows entering, Meter meter) {
    BitSet implied = new BitSet(entering.edges());
    BitRows bits = new BitRows(edges.size(), WORDS, meter);
    for (int first = 0; first < edges.size(); first += bits.columns) {
      int end = Math.min(edges.size(), first + bits.columns);
      int furthest = 0;
      for (int at = edges.from(first); at < edges.to(end - 1); at++) {
        bits.reach(edges.nodes()[at]);
        furthest = Math.max(furthest, edges.nodes()[at]);
      }
      for (int own = bits.next(first); own != BitRows.NONE; own = bits.next(own)) {
        meter.spend(8 + edges.to(own) - edges.from(own));
        for (int at = entering.find(own, first);
            at < entering.to(own) && entering.nodes()[at] < end;
            at++) {
          if (bits.has(own, entering.nodes()[at] - first)) {
            implied.set(at);
          } else {
            bits.set(own, entering.nodes()[at] - first);
          }
        }
        for (int at = edges.from(own); at < edges.to(own); at++) {
          if (edges.nodes()[at] <= furthest) {
            bits.passOn(own, edges.nodes()[at]);
          }
        }
        bits.leave(own);
      }
    }
    return implied;
  }
}
