package hopcut;

import java.util.BitSet;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

/** Answers from the shortcuts together with the {@link Pending} changes, under their read lock. */
final class Patched implements Reach {
  /** A source with this many doubtful targets is searched once, in place of once for each. */
  private static final int DOUBTS_WORTH_A_SWEEP = 64;

  private enum Verdict {
    NO,
    YES,
    DOUBTFUL
  }

  private final Store store;
  private final Entry entry;
  private final Pending pending;
  private final Shortcuts shortcuts;
  private Live live;

  Patched(Store store, Entry entry, Pending pending) {
    this.store = store;
    this.entry = entry;
    this.pending = pending;
    shortcuts = new Shortcuts(store, entry, pending.ghosts);
  }

  @Override
  public boolean reaches(long source, long target) {
    Verdict verdict = judge(source, target);
    return verdict == Verdict.DOUBTFUL ? confirm(source, target) : verdict == Verdict.YES;
  }

  @Override
  public boolean mayReach(long source, long target) {
    return judge(source, target) != Verdict.NO;
  }

  private Verdict judge(long source, long target) {
    if (source == target) {
      return Verdict.YES;
    }
    LongArrayList ahead = shortcuts.ahead(source);
    LongArrayList behind = shortcuts.behind(target);
    boolean indexed = behind.anySatisfy(NodeSet.of(ahead.toArray())::contains);
    if (indexed && pending.doubtful.isEmpty()) {
      return Verdict.YES;
    }
    BitSet edgesAhead = pending.edgesAhead(ahead);
    BitSet edgesBehind = pending.edgesBehind(behind);
    if (!indexed && !edgesAhead.intersects(edgesBehind)) {
      return Verdict.NO;
    }
    return pending.doubtfulBetween(edgesAhead, edgesBehind) ? Verdict.DOUBTFUL : Verdict.YES;
  }

  private boolean confirm(long source, long target) {
    return pending.trunks.confirm(live(), source, target);
  }

  private Live live() {
    if (live == null) {
      live = new Live(store, entry.definition);
    }
    return live;
  }

  @Override
  public int pairs(long[] sources, int first, long[] targets, LongArrayList found) {
    LongObjectHashMap<BitSet> edgesAhead = new LongObjectHashMap<>();
    LongObjectHashMap<BitSet> edgesBehind = new LongObjectHashMap<>();
    LongArrayList candidates = new LongArrayList();
    int next =
        shortcuts.join(
            sources,
            first,
            targets,
            source -> withEdges(source, true, edgesAhead),
            target -> withEdges(target, false, edgesBehind),
            candidates);
    LongArrayList doubts = new LongArrayList();
    for (int at = 0; at < candidates.size(); at += 2) {
      long source = candidates.get(at);
      long target = candidates.get(at + 1);
      if (source != target
          && pending.doubtfulBetween(edgesAhead.get(source), edgesBehind.get(target))) {
        doubts.add(target);
      } else {
        found.addAll(source, target);
      }
      if (at + 2 == candidates.size() || candidates.get(at + 2) != source) {
        settle(source, doubts, found);
        doubts.clear();
      }
    }
    return next;
  }

  /** A node's meeting points, with each touched edge as one more, numbered from -2 downward. */
  private LongArrayList withEdges(long node, boolean ahead, LongObjectHashMap<BitSet> memory) {
    LongArrayList points = ahead ? shortcuts.ahead(node) : shortcuts.behind(node);
    BitSet edges = ahead ? pending.edgesAhead(points) : pending.edgesBehind(points);
    memory.put(node, edges);
    edges.stream().forEach(edge -> points.add(-2L - edge));
    return points;
  }

  private void settle(long source, LongArrayList targets, LongArrayList found) {
    Ball all =
        targets.size() < DOUBTS_WORTH_A_SWEEP
            ? null
            : new Ball(source, live().forward, null).growTo(Integer.MAX_VALUE);
    targets
        .select(target -> all == null ? confirm(source, target) : all.contains(target))
        .each(target -> found.addAll(source, target));
  }
}
