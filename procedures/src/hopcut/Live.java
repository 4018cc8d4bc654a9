package hopcut;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** Answers from the original relationships alone. */
final class Live implements Reach {
  final Store.Steps forward;
  final Store.Steps backward;

  Live(Store store, Definition definition) {
    forward = store.steps(definition, true);
    backward = store.steps(definition, false);
  }

  Search search(long source, long target, NodeSet avoid) {
    return new Search(source, target, forward, backward, avoid);
  }

  @Override
  public boolean reaches(long source, long target) {
    return search(source, target, null).meets(Integer.MAX_VALUE);
  }

  @Override
  public boolean mayReach(long source, long target) {
    return true;
  }

  /** The id of a relationship that makes this edge, or {@link Store#END}. */
  long relationship(long source, long target) {
    // Reading both ends in step costs no more than twice the smaller degree.
    forward.open(source);
    backward.open(target);
    while (true) {
      long successor = forward.next();
      if (successor == target || successor == Store.END) {
        return successor == target ? forward.relationship() : Store.END;
      }
      long predecessor = backward.next();
      if (predecessor == source || predecessor == Store.END) {
        return predecessor == source ? backward.relationship() : Store.END;
      }
    }
  }

  @Override
  public int pairs(long[] sources, int first, long[] targets, LongArrayList found) {
    // From the targets the search cannot pause, so it must be sure to fit one part.
    if (first == 0
        && targets.length < sources.length
        && (long) sources.length * targets.length <= 1 << 22) {
      NodeSet wanted = NodeSet.of(sources);
      for (long target : targets) {
        all(target, backward).select(wanted::contains).each(node -> found.addAll(node, target));
      }
      return sources.length;
    }
    NodeSet wanted = NodeSet.of(targets);
    int next = first;
    while (next < sources.length && !Reach.full(found, targets)) {
      long source = sources[next++];
      all(source, forward).select(wanted::contains).each(node -> found.addAll(source, node));
    }
    return next;
  }

  private static LongArrayList all(long centre, Neighbours neighbours) {
    return new Ball(centre, neighbours, null).growTo(Integer.MAX_VALUE).nodes;
  }
}
