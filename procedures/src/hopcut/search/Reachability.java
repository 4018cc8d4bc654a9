package hopcut.search;

import hopcut.image.Drift;
import hopcut.image.Graph;
import hopcut.image.Landmarks;
import hopcut.image.Verdict;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.function.IntPredicate;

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

  /** So does a first level up to this, since a guide may read the edges of all its nodes. */
  private static final int FIRST_LEVEL = 1024;

  /** A steered search that has not ended by now gives way to the shortcuts. */
  private static final int LONG_STEERED_SEARCH = 1 << 13;

  /** So many guides are still cheaper than the edges that they save. */
  private static final int MOST_GUIDES = 8;

  public final Graph graph;
  final FilteredGraph filtered;
  final int maxHops;
  private final Shortcuts shortcuts;

  /** The cheapest there is, or null. */
  private Oracle oracle;

  private Drift drift;

  /** `landmarks` and `shortcuts` may be null, and so may `store` unless the filters read nodes. */
  Reachability(
      Graph graph,
      Landmarks landmarks,
      Shortcuts shortcuts,
      Drift drift,
      Filters filters,
      Store store) {
    this.graph = graph;
    this.shortcuts = shortcuts;
    oracle = landmarks == null ? shortcuts : new Oracle.OfLandmarks(landmarks);
    filtered = new FilteredGraph(graph, filters, store);
    maxHops = filters.maxHops();
    // To the oracle, a filter is as good as the removal of some edges.
    moveBy(filters == Filters.NONE ? drift : drift.and(Drift.NONE.added(), true));
  }

  private void moveBy(Drift moved) {
    drift = moved;
    oracle = drift.added() == null && drift.removed() ? null : oracle;
  }

  /** From now on, also takes the edges whose sources and targets alternate in `ends`. */
  void assume(int[] ends) {
    filtered.assume(ends);
    moveBy(drift.and(ends, false));
  }

  public boolean reaches(int source, int target) {
    if (oracle != null && source != target && !drift.removed()) {
      Verdict verdict = oracle.judge(source, target);
      if (verdict == Verdict.YES || verdict == Verdict.NO && drift == Drift.NONE) {
        return verdict == Verdict.YES;
      }
    }
    return search(source, target, false) != null;
  }

  /** The nodes of a shortest path, or null. */
  public int[] path(int source, int target) {
    TwoEndedSearch search = search(source, target, true);
    int[] path = search == null ? null : search.path();
    if (search != null && path == null) {
      // The graph has moved past what the oracle knows.
      oracle = null;
      return path(source, target);
    }
    return path;
  }

  /** A search that has succeeded, or null. */
  private TwoEndedSearch search(int source, int target, boolean forPath) {
    if (!filtered.admits(source) || !filtered.admits(target)) {
      return null;
    }
    TwoEndedSearch search =
        new TwoEndedSearch(
            new BreadthFirst(graph, filtered.from(true, source), source),
            new BreadthFirst(graph, filtered.towards(false, source), target),
            maxHops);
    int asked = drift.added() == null ? 0 : drift.added().length;
    long unguided = Math.max(SHORT_SEARCH + 8L * asked, Math.min(search.nextCost(), FIRST_LEVEL));
    if (oracle != null && search.run(unguided) == Verdict.MAYBE) {
      Guide fromSource = guide(source, true);
      Guide toTarget = guide(target, false);
      if (fromSource.judge(target) == Verdict.NO
          || toTarget.judge(source) == Verdict.NO
          || drift.addsNothing() && oracle.judge(source, target) == Verdict.NO) {
        return null;
      }
      if (oracle.cost() <= STEERS_UP_TO) {
        search.steer(toTarget, fromSource, !forPath && !drift.removed());
      }
      if (shortcuts != null
          && shortcuts != oracle
          && search.run(LONG_STEERED_SEARCH) == Verdict.MAYBE) {
        search.verdict = byShortcuts(source, target, !forPath && !drift.removed());
      }
    }
    return search.run(Long.MAX_VALUE) == Verdict.YES ? search : null;
  }

  /** Their verdict, as far as it still holds and is enough. */
  private Verdict byShortcuts(int source, int target, boolean yesEnds) {
    if (!yesEnds && !drift.addsNothing()) {
      return Verdict.MAYBE;
    }
    Verdict verdict = shortcuts.judge(source, target);
    return (verdict == Verdict.YES ? yesEnds : drift.addsNothing()) ? verdict : Verdict.MAYBE;
  }

  /** False only for nodes that reach none of the targets. */
  IntPredicate mayLeadTo(int[] targets) {
    if (oracle == null || oracle.cost() > STEERS_UP_TO || targets.length > MOST_GUIDES) {
      return node -> true;
    }
    Guide[] guides =
        Arrays.stream(targets).mapToObj(target -> guide(target, false)).toArray(Guide[]::new);
    return node -> {
      for (Guide guide : guides) {
        if (guide.judge(node) != Verdict.NO) {
          return true;
        }
      }
      return false;
    };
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

  /** Null unless there are some and they describe just the graph that is asked about. */
  Landmarks exactLandmarks() {
    return drift == Drift.NONE && oracle instanceof Oracle.OfLandmarks of ? of.landmarks() : null;
  }

  /** In no set order. */
  public Walk walk(int[] starts, boolean along, boolean listsStarts) {
    // Other shortcuts are more than the edges they skip, so listing through them is slower.
    return shortcuts != null && shortcuts.areTwoHopLabels() && drift == Drift.NONE
        ? new HubWalk(graph, starts, along, listsStarts)
        : nearestFirst(starts, along, listsStarts);
  }

  public EdgeWalk nearestFirst(int[] starts, boolean along, boolean listsStarts) {
    return new EdgeWalk(
        graph, filtered.from(along, starts), filtered.admitted(starts), maxHops, listsStarts);
  }
}
