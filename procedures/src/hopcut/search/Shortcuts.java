package hopcut.search;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.Verdict;
import hopcut.neo4j.Store;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;

/**
 * Judges pairs of the published graph by bounded traversals of its shortcuts.
 *
 * <p>In every mode a node has meeting points ahead of it and behind it, and a source reaches a
 * target exactly if the source's points ahead and the target's points behind overlap.
 */
final class Shortcuts implements Oracle {
  /** A guide says MAYBE of a node that takes more reading than this. */
  private static final int MOST_POINTS = 1024;

  private static final int[] TOO_MANY = {};

  /** Dense shortcuts can cost more than they save, so a plain search runs at this share beside. */
  private static final int PLAIN_ONE_IN = 4;

  private final Graph graph;
  private final CatalogEntry entry;
  private final boolean inMemory;

  /** The points ahead of each node, and at its complement those behind. */
  private IntObjectHashMap<int[]> known;

  Shortcuts(Graph graph, CatalogEntry entry, boolean inMemory) {
    this.graph = graph;
    this.entry = entry;
    this.inMemory = inMemory;
  }

  boolean areTwoHopLabels() {
    return entry.walk == 0;
  }

  @Override
  public int cost() {
    return (entry.walk == 0 ? 16 : 256) * (inMemory ? 1 : Store.NODE_STEPS);
  }

  /** Never MAYBE. */
  @Override
  public Verdict judge(int source, int target) {
    if (entry.walk >= 0) {
      HubSearch ahead = new HubSearch(graph, source, true, entry.walk);
      boolean met = ahead.meets(new HubSearch(graph, target, false, entry.walk));
      return met ? Verdict.YES : Verdict.NO;
    }
    TwoEndedSearch bounded =
        new TwoEndedSearch(ball(source, true, true), ball(target, false, true), entry.hops);
    bounded.hopsAtEachEnd = entry.chained ? entry.hops / 2 : entry.hops;
    TwoEndedSearch plain =
        new TwoEndedSearch(
            ball(source, true, false), ball(target, false, false), Integer.MAX_VALUE);
    while (plain.run(bounded.nextCost() / PLAIN_ONE_IN) == Verdict.MAYBE) {
      if (bounded.run(bounded.nextCost()) != Verdict.MAYBE) {
        return bounded.verdict;
      }
    }
    return plain.verdict;
  }

  private BreadthFirst ball(int node, boolean along, boolean withHops) {
    Neighbours edges = graph.publishedEdges(along);
    if (withHops) {
      edges = (entry.chained ? labels(along) : graph.shortcuts(Layer.HOP, along)).and(edges);
    }
    return new BreadthFirst(graph, edges, node);
  }

  private Neighbours labels(boolean along) {
    return graph.shortcuts(along ? Layer.UP : Layer.DOWN, along);
  }

  @Override
  public Guide guide(int node, boolean along) {
    int[] own = points(node, along);
    if (own == TOO_MANY) {
      return other -> Verdict.MAYBE;
    }
    MeetingPoints points = new MeetingPoints(own);
    if (entry.walk != 0 || !inMemory) {
      return other -> {
        int[] theirs = points(other, !along);
        return theirs == TOO_MANY ? Verdict.MAYBE : overlap(points, theirs, 0, theirs.length);
      };
    }
    Neighbours labels = labels(!along);
    return other -> {
      labels.open(other);
      return points.contains(other)
          ? Verdict.YES
          : labels.to - labels.from > MOST_POINTS
              ? Verdict.MAYBE
              : overlap(points, labels.nodes, labels.from, labels.to);
    };
  }

  private Verdict overlap(MeetingPoints points, int[] others, int from, int to) {
    graph.meter().spend(1 + to - from);
    for (int at = from; at < to; at++) {
      if (points.contains(others[at])) {
        return Verdict.YES;
      }
    }
    return Verdict.NO;
  }

  private int[] points(int node, boolean along) {
    known = known == null ? new IntObjectHashMap<>() : known;
    int[] points = known.get(along ? node : ~node);
    if (points == null) {
      long held = graph.meter().held();
      known.put(along ? node : ~node, points = findPoints(node, along));
      graph.meter().releaseTo(held);
      graph.meter().hold(48 + 4L * points.length);
    }
    return points;
  }

  private int[] findPoints(int node, boolean along) {
    int hops = entry.walk >= 0 ? entry.walk : (entry.hops + (along ? 1 : 0)) / 2;
    BreadthFirst near = ball(node, along, entry.walk < 0);
    near.capacity = MOST_POINTS;
    while (near.radius < hops && !near.exhausted()) {
      if (near.growLevel(null, Long.MAX_VALUE) != BreadthFirst.NONE) {
        return TOO_MANY;
      }
    }
    NodeList points = near.nodes;
    Neighbours labels = entry.walk < 0 ? null : labels(along);
    for (int at = 0, walked = labels == null ? 0 : points.size(); at < walked; at++) {
      labels.open(points.get(at));
      do {
        if (points.size() + labels.to - labels.from > MOST_POINTS) {
          return TOO_MANY;
        }
        graph.meter().spend(labels.to - labels.from);
        for (int label = labels.from; label < labels.to; label++) {
          if (near.seen.add(labels.nodes[label])) {
            points.add(labels.nodes[label]);
          }
        }
      } while (labels.next());
    }
    return points.toArray();
  }
}
