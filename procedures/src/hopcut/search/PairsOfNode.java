package hopcut.search;

import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.image.Verdict;
import hopcut.neo4j.Meter;

/**
 * Finds which of some others one node is paired with. Tests of its pairs race against one search of
 * all that it reaches, so neither can be the slow way for long.
 */
final class PairsOfNode {
  /** The search gets this share of the steps that the tests take. */
  private static final int SEARCH_ONE_IN = 4;

  /** A guide reads its nodes in a row, and a search all over memory. */
  private static final int JUDGING_STEPS_PER_STEP = 3;

  /** The meter does not see this, and it is what lets a small search end before any test. */
  private static final int STEPS_TO_BEGIN_A_TEST = 256;

  private final Reachability reach;
  private final Meter meter;
  private final boolean along;
  private final int[] others;
  private final NodeSet isOther;
  private final NodeList doubtful;

  private BreadthFirst search;
  private long credit;

  /** What is garbage once this node is done. Lists and the oracle's memory outlast it. */
  private long passingBytes;

  /** `along` says that `others` are the targets. */
  PairsOfNode(Reachability reach, int[] others, boolean along) {
    this.reach = reach;
    this.others = others;
    this.along = along;
    meter = reach.graph.meter();
    isOther = reach.graph.newSet().with(others);
    doubtful = new NodeList(meter);
  }

  /** Fills the empty list. */
  void run(int node, NodeList found) {
    if (!reach.filtered.admits(node)) {
      return;
    }
    long before = meter.held();
    search = new BreadthFirst(reach.graph, reach.filtered.from(along, node), node);
    Guide guide = reach.guide(node, along);
    passingBytes = meter.held() - before;
    credit = 0;
    if (!judgeAll(node, guide, found) || !testDoubtful(node, found)) {
      found.clear();
      for (int at = 0; at < search.nodes.size(); at++) {
        if (isOther.contains(search.nodes.get(at))) {
          found.add(search.nodes.get(at));
        }
      }
    }
    meter.releaseTo(meter.held() - passingBytes);
  }

  /** False if the search has won. */
  private boolean judgeAll(int node, Guide guide, NodeList found) {
    doubtful.clear();
    for (int other : others) {
      long start = meter.spent();
      meter.spend(1);
      Verdict verdict = other == node ? Verdict.YES : guide.judge(other);
      long steps = (meter.spent() - start) / JUDGING_STEPS_PER_STEP;
      if (verdict == Verdict.YES) {
        found.add(other);
      } else if (verdict == Verdict.MAYBE) {
        doubtful.add(other);
        steps += SEARCH_ONE_IN * STEPS_TO_BEGIN_A_TEST;
      }
      if (searchEndsWithShareOf(steps)) {
        return false;
      }
    }
    return true;
  }

  /** False if the search has won. */
  private boolean testDoubtful(int node, NodeList found) {
    for (int at = 0; at < doubtful.size(); at++) {
      int other = doubtful.get(at);
      long start = meter.spent();
      long held = meter.held();
      meter.spend(1);
      boolean paired =
          search.seen.contains(other) || reach.reaches(along ? node : other, along ? other : node);
      meter.releaseTo(held);
      if (paired) {
        found.add(other);
      }
      if (searchEndsWithShareOf(meter.spent() - start)) {
        return false;
      }
    }
    return true;
  }

  private boolean searchEndsWithShareOf(long steps) {
    credit += steps;
    if (credit <= 64 * SEARCH_ONE_IN) {
      return false;
    }
    long held = meter.held();
    long start = meter.spent();
    boolean ended = search.growTo(reach.maxHops, start + credit / SEARCH_ONE_IN);
    credit -= (meter.spent() - start) * SEARCH_ONE_IN;
    passingBytes += meter.held() - held;
    return ended;
  }
}
