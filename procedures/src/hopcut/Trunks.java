package hopcut;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.LongPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;

/**
 * Long paths that earlier searches found on the live edges. A later search is over as soon as its
 * source gets onto a trunk before the place where its target gets off.
 */
final class Trunks {
  private static final int MOST = 16;
  private static final int LONGEST = 100_000;
  private static final int DIVE_STEPS = 150;
  private static final int DIVE_WIDTH = 4;

  /** A search that visited fewer nodes is cheaper to repeat than to remember. */
  private static final int WORTH_KEEPING = 2000;

  /** Each maps a node to its place on the path, from 1. */
  private final List<LongIntHashMap> paths = new CopyOnWriteArrayList<>();

  /** Whether a live path exists. */
  boolean confirm(Live live, long source, long target) {
    LongIntHashMap[] known = paths.toArray(LongIntHashMap[]::new);
    int[] on = new int[known.length];
    int[] off = new int[known.length];
    Arrays.fill(on, Integer.MAX_VALUE);
    LongPredicate getsOn = boarding(known, on, off, true);
    LongPredicate getsOff = boarding(known, on, off, false);
    if (known.length > 0
        && (dive(source, live.forward, getsOn) || dive(target, live.backward, getsOff))) {
      return true;
    }
    Search search = live.search(source, target, null);
    boolean found = search.meets(Integer.MAX_VALUE, getsOn, getsOff);
    if (search.met() && search.visited() >= WORTH_KEEPING) {
      keep(search.path());
    }
    return found;
  }

  /** Depth first, which in a wide graph comes upon a trunk far sooner than breadth first. */
  private static boolean dive(long start, Neighbours neighbours, LongPredicate goal) {
    NodeSet seen = new NodeSet();
    LongArrayList stack = LongArrayList.newListWith(start);
    for (int step = 0; step < DIVE_STEPS && stack.notEmpty(); step++) {
      neighbours.open(stack.removeAtIndex(stack.size() - 1));
      int taken = 0;
      for (long next; taken++ < DIVE_WIDTH && (next = neighbours.next()) != Store.END; ) {
        if (seen.add(next) && stack.add(next) && goal.test(next)) {
          return true;
        }
      }
    }
    return false;
  }

  private static LongPredicate boarding(
      LongIntHashMap[] known, int[] on, int[] off, boolean ahead) {
    return node -> {
      for (int trunk = 0; trunk < known.length; trunk++) {
        int place = known[trunk].get(node);
        if (place == 0) {
          continue;
        }
        if (ahead) {
          on[trunk] = Math.min(on[trunk], place);
        } else {
          off[trunk] = Math.max(off[trunk], place);
        }
        if (on[trunk] <= off[trunk]) {
          return true;
        }
      }
      return false;
    };
  }

  private synchronized void keep(long[] path) {
    if (paths.size() == MOST) {
      LongIntHashMap shortest = paths.get(0);
      for (LongIntHashMap other : paths) {
        shortest = other.size() < shortest.size() ? other : shortest;
      }
      if (shortest.size() >= path.length) {
        return;
      }
      paths.remove(shortest);
    }
    LongIntHashMap places = new LongIntHashMap();
    for (int place = 0; place < Math.min(path.length, LONGEST); place++) {
      places.put(path[place], place + 1);
    }
    paths.add(places);
  }

  void cut(long source, long target) {
    paths.removeIf(path -> path.containsKey(source) && path.get(target) == path.get(source) + 1);
  }
}
