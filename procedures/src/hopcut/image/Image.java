package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.Meter;
import java.util.EnumMap;
import java.util.Map;

/**
 * An index's edges in both directions as arrays, with the shortcuts if these edges are the
 * published ones, and otherwise with {@link Landmarks}. It never changes once it is in use.
 */
public final class Image {
  /** The publication that was current when it was read. */
  public final CatalogEntry entry;

  final Numbering numbering;
  private final Rows forward;
  private final Rows backward;

  /** In the order of the forward rows. */
  private final PackedLongs relationships;

  private final Map<Layer, Rows[]> shortcuts = new EnumMap<>(Layer.class);
  private Landmarks landmarks;

  /** It empties the buffer. */
  Image(CatalogEntry entry, EdgeBuffer edges, Meter meter) {
    this.entry = entry;
    numbering = new Numbering(edges);
    forward = Rows.of(edges, numbering, meter);
    relationships =
        new PackedLongs(
            forward.edges(), edges.relationships.getMin(), edges.relationships.getMax());
    edges.forEach(
        (source, target, id) -> {
          if (source != target) {
            relationships.set(forward.find(numbering.number(source), numbering.number(target)), id);
          }
        });
    edges.clear();
    backward = forward.transposed(meter);
  }

  /** Returns false if a shortcut leaves the graph. It empties the buffer. */
  boolean addShortcuts(Layer layer, EdgeBuffer pairs, Meter meter) {
    Rows rows = Rows.of(pairs, numbering, meter);
    pairs.clear();
    if (rows != null) {
      shortcuts.put(layer, new Rows[] {rows, rows.transposed(meter)});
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

  long bytes() {
    return numbering.bytes()
        + forward.bytes()
        + backward.bytes()
        + relationships.bytes()
        + shortcuts.values().stream().mapToLong(rows -> rows[0].bytes() + rows[1].bytes()).sum()
        + (landmarks == null ? 0 : landmarks.bytes());
  }
}
