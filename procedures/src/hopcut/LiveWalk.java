package hopcut;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongLongHashMap;

/** A breadth-first {@link Walk} over the original edges. */
final class LiveWalk implements Walk {
  private static final long TWO_ORIGINS = -2;

  private final Neighbours neighbours;
  private final Options options;
  private final NodeSet seen = new NodeSet();
  private final NodeSet listed = new NodeSet();

  /** With several starts a node is passed twice at most, for the two nearest of them. */
  private final LongLongHashMap origins;

  /** Pairs of a node and the start from which it was reached. */
  private LongArrayList level = new LongArrayList();

  private LongArrayList following = new LongArrayList();
  private int position;
  private int depth;

  LiveWalk(long[] starts, Neighbours neighbours, Options options) {
    this.neighbours = neighbours;
    this.options = options;
    origins = starts.length > 1 ? new LongLongHashMap() : null;
    for (long start : starts) {
      if (admits(start, start)) {
        level.with(start, start);
      }
    }
  }

  @Override
  public long next() {
    while (position < level.size() || descend()) {
      long node = level.get(position++);
      long origin = level.get(position++);
      if (depth < options.maxHops()) {
        neighbours.open(node);
        for (long other; (other = neighbours.next()) != Store.END; ) {
          if (admits(other, origin)) {
            following.with(other, origin);
          }
        }
      }
      if (depth > 0 && (origins == null || listed.add(node))) {
        return node;
      }
    }
    return Store.END;
  }

  private boolean descend() {
    level = following;
    following = new LongArrayList();
    position = 0;
    depth++;
    return level.notEmpty();
  }

  private boolean admits(long node, long origin) {
    if (options.avoids(node)) {
      return false;
    }
    if (origins == null) {
      return seen.add(node);
    }
    long known = origins.getIfAbsent(node, Store.END);
    if (known == origin || known == TWO_ORIGINS) {
      return false;
    }
    origins.put(node, known == Store.END ? origin : TWO_ORIGINS);
    return true;
  }
}
