package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.LinkReader;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.BitSet;
import java.util.EnumMap;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * An index's edges in both directions as arrays, with the shortcuts if these edges are the
 * published ones, and otherwise with {@link Landmarks}. It never changes once it is in use.
 */
public final class Image {
  /** The publication that was current when it was read. */
  public final CatalogEntry entry;

  final Numbering numbering;
  final Column[] columns;
  private final Rows forward;
  private final Rows backward;

  /** In the order of the forward rows. */
  private final PackedLongs relationships;

  private final Map<Layer, Rows[]> shortcuts = new EnumMap<>(Layer.class);
  private Landmarks landmarks;

  /** It empties the buffer. `reserve` is told now and then what the columns take, in bytes. */
  Image(CatalogEntry entry, EdgeBuffer edges, Store store, LongConsumer reserve) {
    this.entry = entry;
    numbering = new Numbering(edges);
    // Parallel relationships are one edge, unless a filter could tell them apart.
    forward = Rows.of(edges, numbering, !entry.columns.isEmpty(), store.meter);
    relationships =
        new PackedLongs(
            forward.edges(), edges.relationships.getMin(), edges.relationships.getMax());
    columns = new Column[entry.columns.size()];
    Arrays.setAll(columns, at -> new Column(forward.edges()));
    LinkReader reader = new LinkReader(store, entry.columns);
    BitSet taken = new BitSet();
    edges.forEach(
        (source, target, id) -> {
          if (source == target) {
            return;
          }
          int position = forward.find(numbering.number(source), numbering.number(target));
          if (columns.length > 0) {
            taken.set(position = taken.nextClearBit(position));
            setValues(position, reader.read(id), reserve);
          }
          relationships.set(position, id);
        });
    edges.clear();
    backward = forward.transposed(store.meter);
    for (Column column : columns) {
      column.pack(forward, backward, store.meter);
    }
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

  void replaceShortcutsByLandmarks(Meter meter) {
    shortcuts.clear();
    landmarks = new Landmarks(forward, backward, meter);
  }

  /** Null if it has the shortcuts. */
  public Landmarks landmarks() {
    return landmarks;
  }

  Rows edges(boolean along) {
    return along ? forward : backward;
  }

  Rows shortcuts(Layer layer, boolean along) {
    return shortcuts.get(layer)[along ? 0 : 1];
  }

  long relationship(int position) {
    return relationships.get(position);
  }

  Link link(int position) {
    Object[] values = new Object[columns.length];
    Arrays.setAll(
        values, at -> columns[at].table.value((int) columns[at].codes(true).get(position)));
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
