package hopcut;

import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** The nodes within some hops of a centre, grown one level at a time. */
final class Ball {
  final LongArrayList nodes = new LongArrayList();
  int radius;
  private final IntArrayList parents = new IntArrayList();
  private final NodeSet members = new NodeSet();
  private final Neighbours neighbours;
  private final NodeSet avoid;
  private int expanded;

  /** The relationship by which each node was reached, or null if nobody asks. */
  private LongArrayList via;

  Ball(long centre, Neighbours neighbours, NodeSet avoid) {
    this.neighbours = neighbours;
    this.avoid = avoid;
    nodes.add(centre);
    parents.add(-1);
    members.add(centre);
  }

  /** Before it grows, and only over {@link Store.Steps}. */
  void keepRelationships() {
    via = LongArrayList.newListWith(Store.END);
  }

  boolean contains(long node) {
    return members.contains(node);
  }

  int frontier() {
    return nodes.size() - expanded;
  }

  /** Adds a level, but stops for good at the first new node that `goal` accepts. */
  boolean grow(LongPredicate goal) {
    radius++;
    for (int end = nodes.size(); expanded < end; expanded++) {
      neighbours.open(nodes.get(expanded));
      for (long next; (next = neighbours.next()) != Store.END; ) {
        if ((avoid == null || !avoid.contains(next)) && members.add(next)) {
          nodes.add(next);
          parents.add(expanded);
          if (via != null) {
            via.add(((Store.Steps) neighbours).relationship());
          }
          if (goal.test(next)) {
            return true;
          }
        }
      }
    }
    return false;
  }

  Ball growTo(int hops) {
    while (radius < hops && frontier() > 0) {
      grow(node -> false);
    }
    return this;
  }

  /** From a member back to the centre: the nodes without the centre, or the relationships. */
  LongArrayList wayBack(long node, boolean relationships) {
    LongArrayList way = new LongArrayList();
    for (int at = nodes.lastIndexOf(node); at > 0; at = parents.get(at)) {
      way.add((relationships ? via : nodes).get(at));
    }
    return way;
  }
}
