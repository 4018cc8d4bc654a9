package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.function.LongConsumer;

/**
 * An index's relationships in both directions as arrays, with the shortcuts if these edges are the
 * published ones, and with {@link Landmarks}. It never changes once it is in use.
 */
public final class Image {
  /** Gives the tracked values of the relationship that makes an edge. */
  interface Links {
    Link link(long source, long target, long relationship);
  }

  /** The publication that was current when it was read. */
  public final CatalogEntry entry;

  final Numbering numbering;
  final Column[] columns;
  private final Rows forward;
  private final Rows backward;

  /** In the order of the forward rows, in which parallel relationships have rising ids. */
  private final PackedLongs relationships;

  private final Map<Layer, Rows[]> shortcuts = new EnumMap<>(Layer.class);
  private Landmarks landmarks;

  /** It empties the buffer. `reserve` is told now and then what the columns take, in bytes. */
  Image(CatalogEntry entry, EdgeBuffer edges, Links links, Meter meter, LongConsumer reserve) {
    this.entry = entry;
    numbering = new Numbering(edges::eachEnd);
    forward = Rows.of(edges, numbering, false, meter);
    relationships =
        new PackedLongs(
            forward.edges(), edges.relationships.getMin(), edges.relationships.getMax());
    placeRelationships(edges);
    columns = new Column[entry.columns.size()];
    Arrays.setAll(columns, at -> new Column(forward.edges()));
    if (columns.length > 0) {
      edges.forEach(
          (source, target, id) ->
              setValues(
                  position(numbering.number(source), numbering.number(target), id),
                  links.link(source, target, id),
                  reserve));
    }
    edges.clear();
    backward = forward.transposed(meter);
    for (Column column : columns) {
      column.pack(forward, backward, meter);
    }
  }

  private void placeRelationships(EdgeBuffer edges) {
    BitSet taken = new BitSet();
    edges.forEach(
        (source, target, id) -> {
          int from = numbering.number(source);
          int to = numbering.number(target);
          int first = forward.find(from, to);
          int end = first + 1;
          if (end < forward.to(from) && forward.nodes()[end] == to) {
            end = forward.find(from, to + 1);
          }
          int free = firstWhere(first, end, at -> !taken.get(at));
          taken.set(free);
          relationships.set(free, id);
          if (free == end - 1 && free > first) {
            relationships.sort(first, end);
          }
        });
  }

  /** The first place from which on the test holds, or `end`. */
  static int firstWhere(int first, int end, IntPredicate test) {
    int low = first;
    for (int high = end; low < high; ) {
      int middle = low + high >>> 1;
      if (test.test(middle)) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  private void setValues(int position, Link link, LongConsumer reserve) {
    for (int at = 0; at < columns.length; at++) {
      columns[at].set(position, link.values().get(at));
    }
    if (position % 1024 == 0) {
      reserve.accept(columnBytes());
    }
  }

  private long columnBytes() {
    return Arrays.stream(columns).mapToLong(Column::bytes).sum();
  }

  /** `along` says that the rows are by source. Returns false if they are null. */
  boolean addShortcuts(Layer layer, Rows rows, boolean along, Meter meter) {
    if (rows != null) {
      Rows turned = rows.transposed(meter);
      shortcuts.put(layer, along ? new Rows[] {rows, turned} : new Rows[] {turned, rows});
    }
    return rows != null;
  }

  void dropShortcuts() {
    shortcuts.clear();
  }

  void addLandmarks(Meter meter) {
    landmarks = new Landmarks(forward, backward, meter);
  }

  public boolean hasShortcuts() {
    return !shortcuts.isEmpty();
  }

  /** Null if it has only the shortcuts. */
  public Landmarks landmarks() {
    return landmarks;
  }

  Rows edges(boolean along) {
    return along ? forward : backward;
  }

  Rows shortcuts(Layer layer, boolean along) {
    return shortcuts.get(layer)[along ? 0 : 1];
  }

  /** The place of a relationship in the forward rows, or -1. */
  int position(int source, int target, long relationship) {
    int[] nodes = forward.nodes();
    int end = forward.to(source);
    int found =
        firstWhere(
            forward.from(source),
            end,
            at -> nodes[at] == target ? relationships.get(at) >= relationship : nodes[at] > target);
    return found < end && nodes[found] == target && relationships.get(found) == relationship
        ? found
        : -1;
  }

  /** Where the rows of the other direction have the entry at this place of a node's row. */
  int mirrored(boolean along, int node, int position) {
    Rows rows = edges(along);
    int other = rows.nodes()[position];
    boolean parallel = position > rows.from(node) && rows.nodes()[position - 1] == other;
    return edges(!along).find(other, node) + (parallel ? position - rows.find(node, other) : 0);
  }

  long relationship(int position) {
    return relationships.get(position);
  }

  Link link(int position) {
    Object[] values = new Object[columns.length];
    Arrays.setAll(values, at -> columns[at].value(position));
    return new Link(relationships.get(position), Arrays.asList(values));
  }

  long bytes() {
    return numbering.bytes()
        + columnBytes()
        + forward.bytes()
        + backward.bytes()
        + relationships.bytes()
        + shortcuts.values().stream().mapToLong(rows -> rows[0].bytes() + rows[1].bytes()).sum()
        + (landmarks == null ? 0 : landmarks.bytes());
  }
}
