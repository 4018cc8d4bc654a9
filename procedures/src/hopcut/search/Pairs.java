package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.image.Verdict;
import hopcut.neo4j.Meter;

/**
 * The reachable pairs between two lists of nodes. For each node of the shorter list, tests of its
 * pairs race against one search of all that it reaches, so neither can be the slow way for long.
 */
public final class Pairs {
  /** The search gets this share of the steps that the tests take. */
  private static final int SEARCH_ONE_IN = 4;

  /** A guide reads its nodes in a row, and a search all over memory. */
  private static final int JUDGING_STEPS_PER_STEP = 3;

  /** The meter does not see this, and it is what lets a small search end before any test. */
  private static final int STEPS_TO_BEGIN_A_TEST = 256;

  private final Reachability reach;
  private final boolean along;
  private final int[] others;
  private final NodeSet isOther;
  private final NodeList doubtful;

  /** `along` says that `others` are the targets. */
  public Pairs(Reachability reach, int[] others, boolean along) {
    this.reach = reach;
    this.others = others;
    this.along = along;
    isOther = reach.graph.newSet().with(others);
    doubtful = new NodeList(reach.graph.meter());
  }

  /** Sets `found` to those of the others that are paired with this node. */
  public void partnersOf(int node, NodeList found) {
    Graph graph = reach.graph;
    Meter meter = graph.meter();
    found.clear();
    if (!reach.passage.admits(node)) {
      return;
    }
    long before = meter.held();
    BreadthFirst search = new BreadthFirst(graph, reach.passage.from(along, node), node, false);
    Guide guide = reach.guide(node, along);
    long passing = meter.held() - before;
    long credit = 0;
    doubtful.clear();
    for (int turn = 0; turn < others.length + doubtful.size(); turn++) {
      long start = meter.spent();
      meter.spend(1);
      if (turn < others.length) {
        int other = others[turn];
        Verdict verdict = other == node ? Verdict.YES : guide.judge(other);
        if (verdict == Verdict.YES) {
          found.add(other);
        } else if (verdict == Verdict.MAYBE) {
          doubtful.add(other);
          credit += SEARCH_ONE_IN * STEPS_TO_BEGIN_A_TEST;
        }
      } else if (test(node, doubtful.get(turn - others.length), search)) {
        found.add(doubtful.get(turn - others.length));
      }
      credit += (meter.spent() - start) / (turn < others.length ? JUDGING_STEPS_PER_STEP : 1);
      if (credit > 64 * SEARCH_ONE_IN) {
        long held = meter.held();
        start = meter.spent();
        boolean ended = search.growTo(reach.maxHops, start + credit / SEARCH_ONE_IN);
        credit -= (meter.spent() - start) * SEARCH_ONE_IN;
        passing += meter.held() - held;
        if (ended) {
          found.clear();
          for (int at = 0; at < search.nodes.size(); at++) {
            if (isOther.contains(search.nodes.get(at))) {
              found.add(search.nodes.get(at));
            }
          }
          break;
        }
      }
    }
    meter.releaseTo(meter.held() - passing);
  }

  private boolean test(int node, int other, BreadthFirst search) {
    long held = reach.graph.meter().held();
    boolean reaches =
        search.seen.contains(other) || reach.reaches(along ? node : other, along ? other : node);
    reach.graph.meter().releaseTo(held);
    return reaches;
  }
}
