package hopcut;

import java.util.ArrayList;
import java.util.BitSet;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.ReadWriteLock;
import java.util.concurrent.locks.ReentrantReadWriteLock;
import java.util.function.BooleanSupplier;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

/**
 * What the changes since a refresh mean for reachability, worked out once for all queries.
 *
 * <p>Take the indexed graph and add every touched edge, whether it exists now or not. That graph
 * contains the live one, and its paths are chains of touched edges joined by index answers. So its
 * "no" stands. Its "yes" stands unless a doubtful edge lies between the pair: one that is gone and
 * has no known detour. A detour that breaks later does so at another gone edge, which is then
 * judged in its turn.
 */
final class Pending {
  private static final int DETOUR_NODES = 256;
  private static final long PATIENCE_MILLISECONDS = 200;

  /** Past this many meeting points, a live search costs less than keeping them. */
  private static final int MOST_POINTS = 400_000;

  private record Edge(long source, long target) {}

  final ReadWriteLock lock = new ReentrantReadWriteLock();
  final Ghosts ghosts = new Ghosts();
  final Trunks trunks = new Trunks();

  /** Edges that are gone and have no known detour. */
  final BitSet doubtful = new BitSet();

  private final Entry entry;
  private final Map<Edge, Integer> numbers = new HashMap<>();
  private final Set<Edge> outside = new LinkedHashSet<>();

  /** By meeting point: the edges whose source it leads to, and whose target leads to it. */
  private final LongObjectHashMap<BitSet> entered = new LongObjectHashMap<>();

  private final LongObjectHashMap<BitSet> left = new LongObjectHashMap<>();

  /** By edge: itself and every edge that can follow it. */
  private final List<BitSet> onward = new ArrayList<>();

  /** Edges placed while a commit came in, which may have deleted what they were placed by. */
  private final List<Edge> unsure = new ArrayList<>();

  private int points;

  Pending(Entry entry) {
    this.entry = entry;
  }

  boolean overgrown() {
    return points > MOST_POINTS;
  }

  /** Whether {@link #absorb} has work to do even without changes. */
  boolean unsure() {
    return !unsure.isEmpty();
  }

  /**
   * Takes in committed changes, or returns false if a long query is still reading. The store must
   * hold no writes of its own.
   */
  boolean absorb(Store store, List<Change> changes, BooleanSupplier undisturbed) {
    try {
      if (!lock.writeLock().tryLock(PATIENCE_MILLISECONDS, TimeUnit.MILLISECONDS)) {
        return false;
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      return false;
    }
    try {
      Set<Edge> touched = collect(changes);
      Live live = new Live(store, entry.definition);
      Shortcuts shortcuts = new Shortcuts(store, entry, ghosts);
      unsure.forEach(edge -> place(edge, numbers.get(edge), shortcuts));
      // Only deletions can hide the same thing from a second reading too.
      if (changes.stream().allMatch(Change::onlyAdds)) {
        unsure.clear();
      }
      for (Edge edge : touched) {
        if (overgrown()) {
          break;
        }
        judge(edge, live, shortcuts);
      }
      if (undisturbed.getAsBoolean()) {
        unsure.clear();
      }
      return true;
    } finally {
      lock.writeLock().unlock();
    }
  }

  /** Raises the ghosts first, since the shortcuts are read to place each edge. */
  private Set<Edge> collect(List<Change> changes) {
    Set<Edge> touched = new LinkedHashSet<>();
    boolean relabelled = false;
    for (Change change : changes) {
      for (int at = 0; at < change.size(); at++) {
        Edge edge = new Edge(change.source(at), change.target(at));
        switch (change.kind(at)) {
          case Change.RELABELLED -> relabelled = true;
          case Change.LOST_DOWN -> ghosts.addDown(edge.source, edge.target);
          case Change.LOST_UP_OR_HOP -> {
            if (entry.hub) {
              ghosts.addUp(edge.source, edge.target);
            } else {
              ghosts.addEdge(edge.source, edge.target);
            }
          }
          case Change.OUTSIDE -> {
            if (!numbers.containsKey(edge) && !touched.contains(edge)) {
              outside.add(edge);
            }
            touched.add(edge);
          }
          default -> {
            outside.remove(edge);
            touched.add(edge);
            if (change.kind(at) != Change.ADDED) {
              ghosts.addEdge(edge.source, edge.target);
            }
          }
        }
      }
    }
    if (relabelled) {
      // The relabelling could not see edges that were committed beside it.
      touched.addAll(numbers.keySet());
      touched.addAll(outside);
    }
    return touched;
  }

  private void judge(Edge edge, Live live, Shortcuts shortcuts) {
    boolean exists = live.relationship(edge.source, edge.target) != Store.END;
    if (edge.source == edge.target || !exists && outside.contains(edge)) {
      return;
    }
    outside.remove(edge);
    if (numbers.putIfAbsent(edge, onward.size()) == null) {
      onward.add(new BitSet());
      unsure.add(edge);
      points += place(edge, onward.size() - 1, shortcuts);
    }
    int number = numbers.get(edge);
    if (!exists) {
      trunks.cut(edge.source, edge.target);
    }
    Search detour = live.search(edge.source, edge.target, null);
    doubtful.set(number, !exists && !Boolean.TRUE.equals(detour.settlesWithin(DETOUR_NODES)));
  }

  /** Joins an edge to the others and returns its number of meeting points. It can be repeated. */
  private int place(Edge edge, int number, Shortcuts shortcuts) {
    LongArrayList before = shortcuts.behind(edge.source);
    LongArrayList after = shortcuts.ahead(edge.target);
    BitSet following = edgesAhead(after);
    onward.get(number).set(number);
    following.or(onward.get(number));
    BitSet preceding = edgesBehind(before);
    preceding.set(number);
    for (BitSet row : onward) {
      if (row.intersects(preceding)) {
        row.or(following);
      }
    }
    before.each(point -> entered.getIfAbsentPut(point, BitSet::new).set(number));
    after.each(point -> left.getIfAbsentPut(point, BitSet::new).set(number));
    return before.size() + after.size();
  }

  /** Every edge that can be reached from these meeting points. */
  BitSet edgesAhead(LongArrayList ahead) {
    BitSet open = union(entered, ahead);
    BitSet reached = new BitSet();
    for (int edge = open.nextSetBit(0); edge >= 0; edge = open.nextSetBit(edge + 1)) {
      if (!reached.get(edge)) {
        reached.or(onward.get(edge));
      }
    }
    return reached;
  }

  /** The edges from which the index alone leads to these meeting points. */
  BitSet edgesBehind(LongArrayList behind) {
    return union(left, behind);
  }

  boolean doubtfulBetween(BitSet edgesAhead, BitSet edgesBehind) {
    for (int edge = doubtful.nextSetBit(0); edge >= 0; edge = doubtful.nextSetBit(edge + 1)) {
      if (edgesAhead.get(edge) && onward.get(edge).intersects(edgesBehind)) {
        return true;
      }
    }
    return false;
  }

  private static BitSet union(LongObjectHashMap<BitSet> sets, LongArrayList points) {
    BitSet union = new BitSet();
    for (int at = 0; at < points.size(); at++) {
      BitSet edges = sets.get(points.get(at));
      if (edges != null) {
        union.or(edges);
      }
    }
    return union;
  }
}
