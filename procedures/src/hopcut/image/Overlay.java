package hopcut.image;

import hopcut.changes.Change;
import hopcut.image.PatchedRows.Patch;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongLongHashMap;

/** An image with the committed changes laid over it: one state of the graph, which never moves. */
public final class Overlay {
  public final Image image;
  public final Drift drift;
  final int size;
  private final ExtraNodes newNodes;
  private final PatchedRows forward;
  private final PatchedRows backward;

  Overlay(Image image) {
    this(
        image,
        Drift.NONE,
        new ExtraNodes(image.numbering.size),
        new PatchedRows(image.edges(true)),
        new PatchedRows(image.edges(false)));
  }

  private Overlay(
      Image image, Drift drift, ExtraNodes newNodes, PatchedRows forward, PatchedRows backward) {
    this.image = image;
    this.drift = drift;
    this.newNodes = newNodes;
    this.forward = forward;
    this.backward = backward;
    size = newNodes.end();
  }

  /**
   * The state after some commits. A record only says which pairs to look at and the store says
   * whether they are edges, so records may come twice, or be older than the image.
   */
  Overlay after(List<Change> changes, Store store) {
    EdgeCursor ahead = new EdgeCursor(store, image.entry.subgraph, true);
    EdgeCursor behind = new EdgeCursor(store, image.entry.subgraph, false);
    // By source and target in one number, the relationship that now joins them or END.
    LongLongHashMap moved = new LongLongHashMap();
    IntArrayList added = new IntArrayList();
    boolean removed = false;
    for (Change change : changes) {
      for (int at = 0; at < change.size(); at++) {
        long source = change.source(at);
        long target = change.target(at);
        if (source == target || change.kind(at) > Change.OUTSIDE) {
          continue;
        }
        long before = relationship(number(source), number(target));
        long now = ahead.find(source, target, behind);
        if (now != before) {
          int[] ends = {numberAnew(source), numberAnew(target)};
          moved.put((long) ends[0] << 32 | ends[1], now);
          removed |= now == Store.END;
          if (before == Store.END) {
            added.addAll(ends);
          }
        }
      }
    }
    if (moved.isEmpty()) {
      return this;
    }
    return new Overlay(
        image,
        drift.and(added.toArray(), removed),
        newNodes,
        patched(forward, moved, pair -> pair, store.meter),
        patched(backward, moved, pair -> Long.rotateLeft(pair, 32), store.meter));
  }

  private PatchedRows patched(
      PatchedRows before, LongLongHashMap moved, LongUnaryOperator turn, Meter meter) {
    long[] pairs = Arrays.stream(moved.keySet().toArray()).map(turn).sorted().toArray();
    PatchedRows after = before.copy(newNodes.end());
    for (int from = 0, to = 0; from < pairs.length; from = to) {
      int node = (int) (pairs[from] >>> 32);
      while (to < pairs.length && pairs[to] >>> 32 == node) {
        to++;
      }
      int[] others = Arrays.stream(pairs, from, to).mapToInt(pair -> (int) pair).toArray();
      IntPredicate kept = other -> Arrays.binarySearch(others, other) < 0;
      Patch old = before.get(node);
      meter.spend(64 * others.length + old.hidden().length + old.added().length);
      LongUnaryOperator now = other -> moved.get(turn.applyAsLong((long) node << 32 | other));
      int[] hidden =
          IntStream.concat(
                  Arrays.stream(old.hidden()).filter(at -> kept.test(before.rows.nodes()[at])),
                  Arrays.stream(others).map(n -> before.rows.find(node, n)).filter(at -> at >= 0))
              .sorted()
              .toArray();
      int[] added =
          IntStream.concat(
                  Arrays.stream(old.added()).filter(kept),
                  Arrays.stream(others).filter(other -> now.applyAsLong(other) != Store.END))
              .sorted()
              .toArray();
      long[] ids = new long[added.length];
      Arrays.setAll(
          ids,
          at -> kept.test(added[at]) ? old.relationship(added[at]) : now.applyAsLong(added[at]));
      after.put(node, new Patch(hidden, added, ids), before);
    }
    return after;
  }

  private int numberAnew(long id) {
    int node = image.numbering.number(id);
    return node >= 0 ? node : newNodes.number(id);
  }

  /** -1 for a node that has had no edge. */
  int number(long id) {
    int node = image.numbering.number(id);
    node = node >= 0 ? node : newNodes.find(id);
    return node < size ? node : -1;
  }

  long id(int node) {
    return node < image.numbering.size ? image.numbering.id(node) : newNodes.id(node);
  }

  Neighbours edges(boolean along) {
    return (along ? forward : backward).cursor();
  }

  long relationship(int source, int target) {
    if (source < 0 || target < 0) {
      return Store.END;
    }
    Patch patch = forward.get(source);
    int position = forward.rows.find(source, target);
    return position < 0 || Arrays.binarySearch(patch.hidden(), position) >= 0
        ? patch.relationship(target)
        : image.relationship(position);
  }

  void scan(EdgeScan.Sink sink, Meter meter) {
    for (int node = 0; node < size; node++) {
      Patch patch = forward.get(node);
      meter.spend(8 * (forward.rows.to(node) - forward.rows.from(node)));
      for (int at = forward.rows.from(node); at < forward.rows.to(node); at++) {
        if (Arrays.binarySearch(patch.hidden(), at) < 0) {
          sink.accept(id(node), id(forward.rows.nodes()[at]), image.relationship(at));
        }
      }
      for (int at = 0; at < patch.added().length; at++) {
        sink.accept(id(node), id(patch.added()[at]), patch.relationships()[at]);
      }
    }
  }

  /** What the changes take, beside the image. */
  long patchBytes() {
    return forward.bytes()
        + backward.bytes()
        + (long) ExtraNodes.BYTES_EACH * (size - image.numbering.size);
  }

  long bytes() {
    return image.bytes() + patchBytes();
  }
}
