package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.SplittableRandom;

/**
 * How many of the counted nodes reach each node, or are reached by it. A counted node counts for
 * itself. Each sweep in topological order carries one bit for each of a batch of those nodes.
 *
 * <p>For estimates the nodes come in a random order, and a component takes no more once it has seen
 * enough of them to tell their share. This is Cohen's size estimation, and takes linear time.
 */
public final class Counts {
  private static final int EXACT_WORDS = 32;
  private static final int ESTIMATING_WORDS = 8;

  /** The standard deviations that fit in the error, so that hardly any estimate passes it. */
  private static final double DEVIATIONS = 4;

  private static final long SEED = 1;

  private final Condensation condensed;
  private final int[] counted;
  private final double error;
  private final Meter meter;

  /** With an error of 0 the counts are exact. */
  public Counts(Rows rows, int[] counted, double error, Meter meter) {
    condensed = Condensation.of(rows, meter);
    this.counted = counted;
    this.error = error;
    this.meter = meter;
  }

  /** By node, the counted nodes that it leads to if `along`, and else those that lead to it. */
  public int[] of(boolean along) {
    meter.hold(4L * condensed.component().length);
    long held = meter.held();
    Condensation swept = along ? condensed.reversed(meter) : condensed;
    int[] counts = swept.byNode(sweep(swept));
    meter.releaseTo(held);
    return counts;
  }

  private int[] sweep(Condensation swept) {
    meter.hold(4L * counted.length + 9L * swept.size());
    Rows edges = swept.edges();
    double enough = error == 0 ? Double.POSITIVE_INFINITY : Math.pow(DEVIATIONS / error, 2);
    boolean exact = enough >= counted.length;
    int[] origins = exact ? inOrder(swept) : shuffled(swept);
    int[] counts = new int[swept.size()];
    boolean[] estimated = new boolean[swept.size()];
    BitRows bits = new BitRows(swept.size(), exact ? EXACT_WORDS : ESTIMATING_WORDS, meter);
    for (int first = 0; first < origins.length; first += bits.columns) {
      int end = Math.min(origins.length, first + bits.columns);
      for (int at = first; at < end; at++) {
        if (!estimated[origins[at]]) {
          bits.set(origins[at], at - first);
        }
      }
      for (int own = bits.next(0); own != BitRows.NONE; own = bits.next(own)) {
        counts[own] += bits.count(own);
        meter.spend(2 + edges.to(own) - edges.from(own));
        for (int at = edges.from(own), last = edges.to(own); at < last; at++) {
          if (!estimated[edges.nodes()[at]]) {
            bits.passOn(own, edges.nodes()[at]);
          }
        }
        bits.leave(own);
        if (counts[own] >= enough) {
          // All that it leads to have seen as many, so nothing is lost by passing no more on.
          estimated[own] = true;
          counts[own] = (int) Math.round((double) counts[own] * origins.length / end);
        }
      }
    }
    return counts;
  }

  /** The counted nodes' components. Neighbours in this order reach much the same. */
  private int[] inOrder(Condensation swept) {
    int[] ends = new int[swept.size() + 1];
    for (int node : counted) {
      ends[swept.component()[node] + 1]++;
    }
    int[] origins = new int[counted.length];
    for (int own = 0; own < swept.size(); own++) {
      Arrays.fill(origins, ends[own], ends[own + 1] += ends[own], own);
    }
    return origins;
  }

  private int[] shuffled(Condensation swept) {
    SplittableRandom random = new SplittableRandom(SEED);
    int[] origins = new int[counted.length];
    for (int at = 0; at < origins.length; at++) {
      meter.spend(4);
      int other = random.nextInt(at + 1);
      origins[at] = origins[other];
      origins[other] = swept.component()[counted[at]];
    }
    return origins;
  }
}
