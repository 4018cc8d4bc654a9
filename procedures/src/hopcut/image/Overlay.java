package hopcut.image;

import hopcut.changes.Change;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.LinkReader;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import java.util.function.LongUnaryOperator;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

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
    LinkReader reader = new LinkReader(store, image.entry.columns);
    int most = image.columns.length == 0 ? 1 : Integer.MAX_VALUE;
    // By source and target in one number, the relationships that now join them.
    LongObjectHashMap<List<Link>> moved = new LongObjectHashMap<>();
    IntArrayList added = new IntArrayList();
    boolean removed = false;
    for (Change change : changes) {
      for (int at = 0; at < change.size(); at++) {
        long source = change.source(at);
        long target = change.target(at);
        if (source == target || change.kind(at) > Change.NOTED) {
          continue;
        }
        List<Link> before = links(number(source), number(target));
        List<Link> now =
            Arrays.stream(ahead.find(source, target, behind, most)).mapToObj(reader::read).toList();
        if (!now.equals(before)) {
          int[] ends = {numberAnew(source), numberAnew(target)};
          moved.put((long) ends[0] << 32 | ends[1], now);
          removed |= now.isEmpty();
          if (before.isEmpty()) {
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
      PatchedRows before,
      LongObjectHashMap<List<Link>> moved,
      LongUnaryOperator turn,
      Meter meter) {
    long[] pairs = Arrays.stream(moved.keySet().toArray()).map(turn).sorted().toArray();
    PatchedRows after = before.copy(newNodes.end());
    for (int from = 0, to = 0; from < pairs.length; from = to) {
      int node = (int) (pairs[from] >>> 32);
      while (to < pairs.length && pairs[to] >>> 32 == node) {
        to++;
      }
      int[] others = Arrays.stream(pairs, from, to).mapToInt(pair -> (int) pair).toArray();
      Patch old = before.get(node);
      meter.spend(64 * others.length + old.hidden().length + old.added().length);
      IntStream places = Arrays.stream(others).flatMap(other -> before.rows.places(node, other));
      Patch patch =
          old.with(places, others, other -> moved.get(turn.applyAsLong((long) node << 32 | other)));
      after.put(node, patch, before);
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

  /** `filter` may be null. */
  Neighbours edges(boolean along, EdgeFilter filter) {
    PatchedRows rows = along ? forward : backward;
    return filter == null ? rows.cursor() : rows.cursor(filter.byPosition(along), filter::passes);
  }

  /** The id of one that makes this edge and passes the filter, which may be null. Or END. */
  long relationship(int source, int target, EdgeFilter filter) {
    if (filter == null && forward.get(source) == Patch.NONE) {
      int at = forward.rows.find(source, target);
      boolean found = at < forward.rows.to(source) && forward.rows.nodes()[at] == target;
      return found ? image.relationship(at) : Store.END;
    }
    for (Link link : links(source, target)) {
      if (filter == null || filter.passes(link)) {
        return link.relationship();
      }
    }
    return Store.END;
  }

  private List<Link> links(int source, int target) {
    if (source < 0 || target < 0) {
      return List.of();
    }
    Patch patch = forward.get(source);
    List<Link> links = patch.linksTo(target);
    int end = forward.rows.find(source, target + 1);
    for (int at = forward.rows.find(source, target); at < end; at++) {
      if (Arrays.binarySearch(patch.hidden(), at) < 0) {
        links.add(image.link(at));
      }
    }
    return links;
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
        sink.accept(id(node), id(patch.added()[at]), patch.links()[at].relationship());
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
