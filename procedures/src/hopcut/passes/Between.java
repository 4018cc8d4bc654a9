package hopcut.passes;

import hopcut.image.NodeList;
import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.BitSet;

/** Marks the nodes and edges that lie on a path from a source to a target. */
public final class Between {
  private static final int UNSEEN = -1;

  public final BitSet nodes = new BitSet();

  /** By position in the rows. */
  public final BitSet edges = new BitSet();

  private final Rows rows;
  private final Rows entering;
  private final BitSet targets;
  private final BitSet stops;
  private final int maxHops;
  private final Meter meter;
  private final int[] fromSource;
  private final int[] toTarget;

  /** `stops` are the sources that no path from another source may pass. */
  public Between(Rows rows, int[] sources, BitSet stops, BitSet targets, int maxHops, Meter meter) {
    this.rows = rows;
    this.stops = stops;
    this.targets = targets;
    this.maxHops = maxHops;
    this.meter = meter;
    meter.hold(rows.bytes() + 9L * rows.size() + rows.edges() / 4);
    entering = rows.transposed(meter);
    fromSource = new int[rows.size()];
    toTarget = new int[rows.size()];
    Arrays.fill(fromSource, UNSEEN);
    Arrays.fill(toTarget, UNSEEN);
    markFrom(Arrays.stream(sources).filter(source -> !stops.get(source)).toArray());
    stops.stream().forEach(this::markFrom);
  }

  private void markFrom(int... sources) {
    long held = meter.held();
    NodeList reached = new NodeList(meter);
    NodeList kept = new NodeList(meter);
    for (int source : sources) {
      visit(source, 0, fromSource, reached);
    }
    for (int next = 0; next < reached.size(); next++) {
      int node = reached.get(next);
      if (targets.get(node)) {
        visit(node, 0, toTarget, kept);
      }
      for (int at = rows.from(node), end = isLeft(node) ? rows.to(node) : at; at < end; at++) {
        visit(rows.nodes()[at], fromSource[node] + 1, fromSource, reached);
      }
    }
    for (int next = 0; next < kept.size(); next++) {
      int node = kept.get(next);
      meter.spend(entering.to(node) - entering.from(node));
      for (int at = entering.from(node); at < entering.to(node); at++) {
        if (joins(entering.nodes()[at], node)) {
          visit(entering.nodes()[at], toTarget[node] + 1, toTarget, kept);
        }
      }
    }
    for (int next = 0; next < kept.size(); next++) {
      int node = kept.get(next);
      nodes.set(node);
      for (int at = rows.from(node); at < rows.to(node); at++) {
        if (joins(node, rows.nodes()[at])) {
          edges.set(at);
        }
      }
    }
    for (int next = 0; next < reached.size(); next++) {
      fromSource[reached.get(next)] = toTarget[reached.get(next)] = UNSEEN;
    }
    meter.releaseTo(held);
  }

  private void visit(int node, int hops, int[] distances, NodeList queue) {
    meter.spend(4);
    if (distances[node] == UNSEEN) {
      distances[node] = hops;
      queue.add(node);
    }
  }

  private boolean isLeft(int node) {
    int hops = fromSource[node];
    return hops != UNSEEN && hops < maxHops && (hops == 0 || !stops.get(node));
  }

  /** Whether an edge between these lies on a path that is short enough. */
  private boolean joins(int source, int target) {
    return isLeft(source)
        && toTarget[target] != UNSEEN
        && toTarget[target] < maxHops - fromSource[source];
  }
}
