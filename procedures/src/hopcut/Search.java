package hopcut;

import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** A breadth-first search from both ends of a pair, which always grows the smaller side. */
final class Search {
  final Ball ahead;
  final Ball behind;
  private long meeting = Store.END;

  Search(long source, long target, Neighbours forward, Neighbours backward, NodeSet avoid) {
    ahead = new Ball(source, forward, avoid);
    behind = new Ball(target, backward, avoid);
    if (source == target) {
      meeting = source;
    }
  }

  boolean meets(int hops) {
    return meets(hops, node -> false, node -> false);
  }

  /** Whether the sides meet within `hops`. A side's `enough` ends the search early, with true. */
  boolean meets(int hops, LongPredicate enoughAhead, LongPredicate enoughBehind) {
    LongPredicate goalAhead = node -> met(behind, node) || enoughAhead.test(node);
    LongPredicate goalBehind = node -> met(ahead, node) || enoughBehind.test(node);
    while (meeting == Store.END) {
      if (exhausted() || ahead.radius + behind.radius >= hops) {
        return false;
      }
      boolean growAhead = ahead.frontier() <= behind.frontier();
      if (growAhead ? ahead.grow(goalAhead) : behind.grow(goalBehind)) {
        return true;
      }
    }
    return true;
  }

  /** True or false if a search of at most `nodes` settles the pair, and otherwise null. */
  Boolean settlesWithin(int nodes) {
    LongPredicate spent = node -> visited() > nodes;
    boolean stopped = meets(Integer.MAX_VALUE, spent, spent);
    return stopped && !met() ? null : Boolean.valueOf(stopped);
  }

  private boolean met(Ball other, long node) {
    if (other.contains(node)) {
      meeting = node;
    }
    return meeting != Store.END;
  }

  boolean met() {
    return meeting != Store.END;
  }

  /** Whether one side has seen all there is, which proves that no path exists. */
  private boolean exhausted() {
    return ahead.frontier() == 0 || behind.frontier() == 0;
  }

  int visited() {
    return ahead.nodes.size() + behind.nodes.size();
  }

  /** The nodes of a shortest path between two different nodes, once the sides have met. */
  long[] path() {
    LongArrayList path = ahead.wayBack(meeting, false).with(ahead.nodes.get(0)).reverseThis();
    path.removeAtIndex(path.size() - 1);
    return path.withAll(behind.wayBack(meeting, false)).with(behind.nodes.get(0)).toArray();
  }

  /** Its relationships, if both sides kept them. */
  long[] relationships() {
    return ahead
        .wayBack(meeting, true)
        .reverseThis()
        .withAll(behind.wayBack(meeting, true))
        .toArray();
  }
}
