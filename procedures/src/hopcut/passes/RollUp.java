package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;

/**
 * For each node, combines the weights along each path from a start, and then across those paths.
 */
public record RollUp(Along along, Across across) {
  public enum Along {
    PRODUCT,
    SUM
  }

  public enum Across {
    SUM,
    MIN,
    MAX
  }

  /** The starts must lead to every node. */
  public double[] of(Rows rows, double[] weights, int[] starts, Meter meter) {
    meter.hold(16L * rows.size());
    TopologicalOrder order = TopologicalOrder.of(rows, meter);
    double[] values;
    if (order.cycle() == null) {
      values =
          across == Across.SUM
              ? totals(rows, weights, starts, order.nodes(), meter)
              : extremes(rows, weights, starts, order.nodes(), meter);
    } else if (along == Along.SUM && across == Across.MIN) {
      values = CheapestPaths.from(rows, weights, starts, order, meter).cost;
    } else {
      throw new Refusal(Refusal.Cause.CYCLE, order.cycle());
    }
    for (int at = 0; at < values.length; at++) {
      int node = order.nodes() == null ? at : order.nodes()[at];
      if (!Double.isFinite(values[node])) {
        throw new Refusal(Refusal.Cause.OVERFLOW, node);
      }
    }
    return values;
  }

  private double[] totals(Rows rows, double[] weights, int[] starts, int[] order, Meter meter) {
    double[] totals = new double[rows.size()];
    // An edge adds its weight to a sum once for each path that leads to it.
    double[] paths = new double[rows.size()];
    for (int start : starts) {
      totals[start] = ofNoEdges();
      paths[start] = 1;
    }
    for (int node : order) {
      meter.spend(2 + 2 * (rows.to(node) - rows.from(node)));
      for (int at = rows.from(node); at < rows.to(node); at++) {
        int next = rows.nodes()[at];
        if (along == Along.PRODUCT) {
          totals[next] += times(totals[node], weights[at]);
        } else {
          totals[next] += totals[node] + times(paths[node], weights[at]);
          paths[next] += paths[node];
        }
      }
    }
    return totals;
  }

  /** It keeps both, since a negative factor makes the least product the greatest. */
  private double[] extremes(Rows rows, double[] weights, int[] starts, int[] order, Meter meter) {
    double[] least = new double[rows.size()];
    double[] greatest = new double[rows.size()];
    Arrays.fill(least, Double.POSITIVE_INFINITY);
    Arrays.fill(greatest, Double.NEGATIVE_INFINITY);
    for (int start : starts) {
      least[start] = greatest[start] = ofNoEdges();
    }
    for (int node : order) {
      meter.spend(2 + 4 * (rows.to(node) - rows.from(node)));
      for (int at = rows.from(node); at < rows.to(node); at++) {
        int next = rows.nodes()[at];
        double one = extended(least[node], weights[at]);
        double other = extended(greatest[node], weights[at]);
        least[next] = Math.min(least[next], Math.min(one, other));
        greatest[next] = Math.max(greatest[next], Math.max(one, other));
      }
    }
    return across == Across.MIN ? least : greatest;
  }

  private double ofNoEdges() {
    return along == Along.PRODUCT ? 1 : 0;
  }

  private double extended(double value, double weight) {
    return along == Along.PRODUCT ? times(value, weight) : value + weight;
  }

  /** Nothing times a number that has overflowed is still nothing. */
  private static double times(double value, double weight) {
    return weight == 0 ? 0 : value * weight;
  }
}
