package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.PriorityQueue;
import java.util.function.IntConsumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;

/** The paths from some starts whose weights have the least sums. */
public final class CheapestPaths {
  /** A path, as its last edge's position in the rows and the path before that. Null has no edge. */
  private record Step(Step before, int edge) {}

  private record Waiting(double cost, int node) implements Comparable<Waiting> {
    @Override
    public int compareTo(Waiting other) {
      return Double.compare(cost, other.cost);
    }
  }

  private static final int STEP_BYTES = 56;

  /** By node. It is NaN for one that was not reached. */
  final double[] cost;

  private final Step[] last;
  private final Rows rows;
  private final double[] weights;
  private final Meter meter;

  private CheapestPaths(Rows rows, double[] weights, int[] starts, Meter meter) {
    this.rows = rows;
    this.weights = weights;
    this.meter = meter;
    meter.hold(12L * rows.size());
    cost = new double[rows.size()];
    last = new Step[rows.size()];
    Arrays.fill(cost, Double.NaN);
    for (int start : starts) {
      cost[start] = 0;
    }
  }

  /** Negative weights are refused if there is a cycle. */
  static CheapestPaths from(
      Rows rows, double[] weights, int[] starts, TopologicalOrder order, Meter meter) {
    CheapestPaths paths = new CheapestPaths(rows, weights, starts, meter);
    if (order.cycle() == null) {
      for (int node : order.nodes()) {
        paths.extend(node, paths.cost[node], paths.last[node], improved -> {});
      }
    } else if (Arrays.stream(weights).anyMatch(weight -> weight < 0)) {
      throw new Refusal(Refusal.Cause.CYCLE_AND_NEGATIVE_WEIGHT, order.cycle());
    } else {
      paths.nearestFirst(starts);
    }
    return paths;
  }

  /** The positions of the edges of a cheapest path within `maxHops`, of which there must be one. */
  public static int[] between(
      Rows rows, double[] weights, int source, int target, int maxHops, Meter meter) {
    int[] starts = {source};
    CheapestPaths paths = from(rows, weights, starts, TopologicalOrder.of(rows, meter), meter);
    if (paths.edgesTo(target).length > maxHops) {
      paths = new CheapestPaths(rows, weights, starts, meter);
      paths.hopByHop(starts, maxHops);
    }
    if (Double.isInfinite(paths.cost[target])) {
      throw new Refusal(Refusal.Cause.OVERFLOW, target);
    }
    return paths.edgesTo(target);
  }

  /** Dijkstra's algorithm. */
  private void nearestFirst(int[] starts) {
    PriorityQueue<Waiting> queue = new PriorityQueue<>();
    IntConsumer wait = node -> queue.add(new Waiting(cost[node], node));
    Arrays.stream(starts).forEach(wait);
    for (Waiting next; (next = queue.poll()) != null; meter.spend(16)) {
      if (next.cost == cost[next.node]) {
        extend(next.node, next.cost, last[next.node], wait);
      }
    }
  }

  /** The algorithm of Bellman and Ford. Each round extends only what the round before had found. */
  private void hopByHop(int[] starts, int maxHops) {
    int[] changed = starts;
    for (int hop = 0; hop < maxHops && changed.length > 0; hop++) {
      double[] costs = Arrays.stream(changed).mapToDouble(node -> cost[node]).toArray();
      Step[] paths = Arrays.stream(changed).mapToObj(node -> last[node]).toArray(Step[]::new);
      IntHashSet improved = new IntHashSet();
      for (int at = 0; at < changed.length; at++) {
        extend(changed[at], costs[at], paths[at], improved::add);
      }
      changed = improved.toArray();
    }
  }

  private void extend(int node, double spent, Step path, IntConsumer improved) {
    meter.spend(4 + 2 * (rows.to(node) - rows.from(node)));
    for (int at = rows.from(node); !Double.isNaN(spent) && at < rows.to(node); at++) {
      int next = rows.nodes()[at];
      if (Double.isNaN(cost[next]) || spent + weights[at] < cost[next]) {
        meter.hold(STEP_BYTES);
        cost[next] = spent + weights[at];
        last[next] = new Step(path, at);
        improved.accept(next);
      }
    }
  }

  private int[] edgesTo(int target) {
    IntArrayList edges = new IntArrayList();
    for (Step step = last[target]; step != null; step = step.before) {
      edges.add(step.edge);
    }
    return edges.reverseThis().toArray();
  }
}
