package hopcut.image;

import hopcut.neo4j.LinkReader.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/**
 * The corrections to one row.
 *
 * @param hidden rising positions in the rows, of entries that are gone
 * @param added rising nodes
 * @param links the relationship for each of those
 */
record Patch(int[] hidden, int[] added, Link[] links) {
  static final Patch NONE = new Patch(new int[0], new int[0], new Link[0]);

  /** With more places hidden, and with new links in place of any to the rising `others`. */
  Patch with(IntStream places, int[] others, IntFunction<List<Link>> now) {
    IntArrayList nodes = new IntArrayList(added.length + others.length);
    List<Link> all = new ArrayList<>(added.length + others.length);
    for (int old = 0, next = 0; old < added.length || next < others.length; ) {
      if (next == others.length || old < added.length && added[old] < others[next]) {
        nodes.add(added[old]);
        all.add(links[old++]);
      } else if (old < added.length && added[old] == others[next]) {
        old++;
      } else {
        for (Link link : now.apply(others[next])) {
          nodes.add(others[next]);
          all.add(link);
        }
        next++;
      }
    }
    int[] more = places.filter(at -> Arrays.binarySearch(hidden, at) < 0).toArray();
    int[] gone = Arrays.copyOf(hidden, hidden.length + more.length);
    System.arraycopy(more, 0, gone, hidden.length, more.length);
    Arrays.sort(gone);
    return new Patch(gone, nodes.toArray(), all.toArray(Link[]::new));
  }

  /** Those that were added, in a new list. */
  List<Link> linksTo(int other) {
    List<Link> found = new ArrayList<>(1);
    int at = Arrays.binarySearch(added, other);
    while (at > 0 && added[at - 1] == other) {
      at--;
    }
    for (; at >= 0 && at < added.length && added[at] == other; at++) {
      found.add(links[at]);
    }
    return found;
  }

  long bytes() {
    long each = links.length == 0 ? 0 : 20 + 48L * links[0].values().size();
    return this == NONE ? 0 : 96 + 4L * hidden.length + each * added.length;
  }
}
