package hopcut.search;

import hopcut.image.NodeList;
import hopcut.image.Verdict;

/** A breadth-first search from both ends of a pair, which always grows the cheaper side. */
final class TwoEndedSearch {
  final BreadthFirst ahead;
  final BreadthFirst behind;

  /** MAYBE until it has ended. */
  Verdict verdict = Verdict.MAYBE;

  int hopsAtEachEnd = Integer.MAX_VALUE;

  /** The steps of the levels so far, as far as they were foreseen. */
  private long spent;

  private final int maxHops;
  private long costAhead;
  private long costBehind;
  private int meeting;
  private Guide toTarget;
  private Guide fromSource;
  private boolean yesEnds;

  TwoEndedSearch(BreadthFirst ahead, BreadthFirst behind, int maxHops) {
    this.ahead = ahead;
    this.behind = behind;
    this.maxHops = maxHops;
    costAhead = ahead.levelCost();
    costBehind = behind.levelCost();
    meeting = ahead.nodes.get(0);
    if (meeting == behind.nodes.get(0)) {
      verdict = Verdict.YES;
    } else if (maxHops == 0) {
      verdict = Verdict.NO;
    }
  }

  /**
   * Has it leave nodes that lie on no path. A guide costs several times what a step does, so it is
   * put to a whole level only if a sample strays, or if a YES can end the search.
   */
  void steer(Guide ofAhead, Guide ofBehind, boolean endsAtYes) {
    toTarget = ofAhead;
    fromSource = ofBehind;
    yesEnds = endsAtYes;
  }

  /** What it will have cost after one more level. */
  long nextCost() {
    return spent + (goesForward() ? costAhead : costBehind);
  }

  private boolean goesForward() {
    return behind.radius >= hopsAtEachEnd
        || ahead.radius < hopsAtEachEnd && costAhead <= costBehind;
  }

  /** Adds levels for as long as they fit in `cost`. */
  Verdict run(long cost) {
    while (verdict == Verdict.MAYBE && nextCost() <= cost) {
      spent = nextCost();
      boolean forward = goesForward();
      BreadthFirst side = forward ? ahead : behind;
      meeting = side.growLevel((forward ? behind : ahead).seen, Long.MAX_VALUE);
      Guide guide = forward ? toTarget : fromSource;
      if (meeting != BreadthFirst.NONE
          || guide != null
              && !side.exhausted()
              && (yesEnds || side.strays(guide))
              && side.prune(guide)
              && yesEnds) {
        verdict = Verdict.YES;
      } else if (side.exhausted() || ahead.radius + behind.radius >= maxHops) {
        verdict = Verdict.NO;
      } else if (forward) {
        costAhead = side.levelCost();
      } else {
        costBehind = side.levelCost();
      }
    }
    return verdict;
  }

  /**
   * The nodes of a shortest path, once the sides have met. Null if they met at a node that a guide
   * had ruled out, which takes an edge that a commit has just added.
   */
  int[] path() {
    NodeList first = ahead.pathBack(meeting);
    NodeList second = behind.pathBack(meeting);
    if (first == null || second == null) {
      return null;
    }
    int[] path = new int[first.size() + second.size() - 1];
    for (int at = 0; at < path.length; at++) {
      int past = at - first.size() + 1;
      path[at] = past < 0 ? first.get(-past) : second.get(past);
    }
    return path;
  }
}
