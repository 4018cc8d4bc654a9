package hopcut.search;

import hopcut.image.Drift;
import hopcut.image.Graph;
import hopcut.image.Verdict;

/**
 * Pair questions on one state of a graph: by its oracle as far as that still holds, and by a search
 * for the rest. A YES holds until an edge is removed. A NO holds unless the source may reach a new
 * edge and a new edge may reach the target.
 */
public final class Reachability {
  /** An oracle that costs no more than this can steer a search. */
  private static final int STEERS_UP_TO = 16;

  /** A search that ends within this costs less than setting up the guides. */
  private static final int SHORT_SEARCH = 64;

  public final Graph graph;
  private final Oracle oracle;
  private final Drift drift;

  /** Whether hub labels at 2 hops describe the graph as it is. */
  private final boolean listsByHubs;

  /** `oracle` may be null. */
  Reachability(Graph graph, Oracle oracle, Drift drift, boolean listsByHubs) {
    this.graph = graph;
    this.oracle = drift.added() == null && drift.removed() ? null : oracle;
    this.drift = drift;
    this.listsByHubs = listsByHubs && drift == Drift.NONE;
  }

  public boolean reaches(int source, int target, Limits limits) {
    if (oracle != null && source != target && limits == Limits.NONE && !drift.removed()) {
      Verdict verdict = oracle.judge(source, target);
      if (verdict == Verdict.YES || verdict == Verdict.NO && drift == Drift.NONE) {
        return verdict == Verdict.YES;
      }
    }
    return search(source, target, limits, false) != null;
  }

  /** The nodes of a shortest path, or null. */
  public int[] path(int source, int target, Limits limits) {
    TwoEndedSearch search = search(source, target, limits, true);
    return search == null ? null : search.path();
  }

  /** A search that has succeeded, or null. */
  private TwoEndedSearch search(int source, int target, Limits limits, boolean forPath) {
    int[] avoid = graph.numbers(limits.avoid());
    for (int node : avoid) {
      if (node == source || node == target) {
        return null;
      }
    }
    TwoEndedSearch search =
        new TwoEndedSearch(
            new BreadthFirst(graph, graph.edges(true), source, forPath),
            new BreadthFirst(graph, graph.edges(false), target, forPath),
            limits.maxHops());
    search.ahead.seen.with(avoid);
    search.behind.seen.with(avoid);
    int asked = drift.added() == null ? 0 : drift.added().length;
    if (oracle != null && search.run(SHORT_SEARCH + 8L * asked) == Verdict.MAYBE) {
      Guide fromSource = guide(source, true);
      Guide toTarget = guide(target, false);
      if (fromSource.judge(target) == Verdict.NO
          || toTarget.judge(source) == Verdict.NO
          || drift == Drift.NONE && oracle.judge(source, target) == Verdict.NO) {
        return null;
      }
      if (oracle.cost() <= STEERS_UP_TO) {
        search.steer(toTarget, fromSource, !forPath && limits == Limits.NONE && !drift.removed());
      }
    }
    return search.run(Long.MAX_VALUE) == Verdict.YES ? search : null;
  }

  /** The oracle's guide, with MAYBE for what the changes have put in doubt. */
  Guide guide(int node, boolean along) {
    if (oracle == null) {
      return other -> Verdict.MAYBE;
    }
    Guide before = oracle.guide(node, along);
    if (drift == Drift.NONE) {
      return before;
    }
    int[] added = drift.added();
    boolean meetsNewEdge = added == null;
    for (int at = along ? 0 : 1; !meetsNewEdge && at < added.length; at += 2) {
      meetsNewEdge = before.judge(added[at]) != Verdict.NO;
    }
    Verdict no = meetsNewEdge ? Verdict.MAYBE : Verdict.NO;
    Verdict yes = drift.removed() ? Verdict.MAYBE : Verdict.YES;
    if (no == yes) {
      return other -> Verdict.MAYBE;
    }
    return other ->
        switch (before.judge(other)) {
          case NO -> no;
          case YES -> yes;
          case MAYBE -> Verdict.MAYBE;
        };
  }

  public Walk walk(int[] starts, boolean along, Limits limits) {
    return listsByHubs && limits == Limits.NONE
        ? new HubWalk(graph, starts, along)
        : new EdgeWalk(graph, starts, along, limits);
  }
}
