package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.catalog.Pages;
import hopcut.changes.Change;
import hopcut.changes.ChangeReader;
import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.LinkReader;
import hopcut.neo4j.Store;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongConsumer;

/**
 * Reads an index from the store, for its image and for its check: the stored fingerprints, moved by
 * the recorded changes, must equal those of what is read. The edges are right in any case, so an
 * index that fails gets an image without shortcuts.
 */
final class ImageLoader {
  /** With more changes than this, the published graph would be folded away at once. */
  private static final int MOST_UNDONE = 10_000;

  private record Pair(long source, long target) {}

  /** `rows` are null if an end has no number, or if none were asked for. */
  private record StoredLayer(long fingerprint, Rows rows, boolean bySource) {}

  /** Why the stored shortcuts cannot be trusted, or null. */
  String finding;

  /** Whether the finding may be due to writes during the read. */
  boolean inconclusive;

  /** The nodes at which the image was set back to the published graph. */
  long[] outdated = {};

  private final Store store;
  private final CatalogEntry entry;
  private final LongConsumer reserve;

  /** `reserve` is told how many pairs a buffer holds. If it is null, the index is only checked. */
  ImageLoader(Store store, CatalogEntry entry, LongConsumer reserve) {
    this.store = store;
    this.entry = entry;
    this.reserve = reserve;
  }

  Image load(ChangeReader reader) {
    long listedBefore = reader.unread(store).length;
    EdgeBuffer edges = buffer();
    new EdgeScan(store, entry.subgraph).read(Long.MAX_VALUE, edges);
    List<Change> changes = ChangeReader.read(store, reader.unread(store));
    Map<Pair, Integer> surplus = new HashMap<>();
    long published = edges.fingerprint;
    for (Change change : changes) {
      for (int at = 0; at < change.size(); at++) {
        store.meter.spend(16);
        int sign = change.kind(at) == Change.ADDED ? 1 : change.kind(at) == Change.REMOVED ? -1 : 0;
        published -= sign * EdgeBuffer.hash(change.source(at), change.target(at));
        if (sign != 0 && surplus.size() <= MOST_UNDONE) {
          surplus.merge(new Pair(change.source(at), change.target(at)), sign, Integer::sum);
        }
      }
    }
    if (published != entry.number("fingerprint")) {
      finding = "the graph differs from the one indexed, in ways that the listener did not see";
    }
    boolean usable = reserve != null && finding == null && surplus.size() <= MOST_UNDONE;
    if (usable && !surplus.isEmpty()) {
      edges = undone(edges, surplus);
      outdated = surplus.keySet().stream().mapToLong(Pair::source).distinct().toArray();
    }
    LinkReader links = new LinkReader(store, entry.subgraph, entry.columns);
    Image image =
        reserve == null ? null : imageOf(entry, edges, (source, target, id) -> links.read(id));
    Image filled = usable ? image : null;
    if (finding == null && !readShortcuts(changes, filled)) {
      finding = "its shortcuts changed while the listener was away, or are damaged";
    }
    if (finding != null && reader.unread(store).length != listedBefore) {
      inconclusive = true;
    }
    if (image == null) {
      return null;
    }
    boolean trustsShortcuts = usable && finding == null;
    // Landmarks settle most pairs sooner than any shortcuts but those at 2 hops.
    if (!trustsShortcuts || entry.walk != 0) {
      if (!trustsShortcuts || !hasRoomForLandmarks(image)) {
        image.dropShortcuts();
      }
      image.addLandmarks(store.meter);
    }
    return image;
  }

  private boolean hasRoomForLandmarks(Image image) {
    try {
      reserve.accept(
          image.bytes() / Long.BYTES
              + (long) Landmarks.MOST_BYTES_PER_NODE / Long.BYTES * image.numbering.size);
      return true;
    } catch (MemoryBudget.ExceededException tight) {
      return false;
    }
  }

  /** An image of the overlay's edges, with no overlay left. */
  Image fold(Overlay overlay) {
    EdgeBuffer edges = buffer();
    overlay.scan(edges, store.meter);
    Image image = imageOf(overlay.image.entry, edges, overlay::link);
    image.addLandmarks(store.meter);
    return image;
  }

  /** The published edges: the overlay will bring the changes back. */
  private EdgeBuffer undone(EdgeBuffer edges, Map<Pair, Integer> surplus) {
    EdgeBuffer published = buffer();
    edges.forEach(
        (source, target, relationship) -> {
          Pair pair = new Pair(source, target);
          if (surplus.getOrDefault(pair, 0) > 0) {
            surplus.merge(pair, -1, Integer::sum);
          } else {
            published.accept(source, target, relationship);
          }
        });
    // No relationship has this id, so the overlay hides or replaces each of these.
    long none = Math.max(0, edges.relationships.getMax()) + 1;
    surplus.forEach(
        (pair, count) -> {
          if (count < 0) {
            published.accept(pair.source, pair.target, none);
          }
        });
    return published;
  }

  /** Whether the store holds the published shortcuts. The image, if there is one, gets them. */
  private boolean readShortcuts(List<Change> changes, Image image) {
    Numbering numbering = image == null ? null : image.numbering;
    long fingerprint = 0;
    boolean inside = true;
    for (Layer layer : Layer.values()) {
      StoredLayer read =
          entry.packed ? readPages(layer, numbering) : readRelationships(layer, changes, numbering);
      fingerprint += layer.weight * read.fingerprint;
      inside &= image == null || image.addShortcuts(layer, read.rows, read.bySource, store.meter);
    }
    return inside && fingerprint == entry.number("shortcutFingerprint");
  }

  private StoredLayer readPages(Layer layer, Numbering numbering) {
    boolean bySource = layer != Layer.DOWN;
    PagedRows pages = new PagedRows(!bySource, numbering, reserve);
    Pages.read(store, entry, layer, pages);
    return new StoredLayer(pages.fingerprint, numbering == null ? null : pages.rows(), bySource);
  }

  /** With those that were deleted since the publication. */
  private StoredLayer readRelationships(Layer layer, List<Change> changes, Numbering numbering) {
    EdgeBuffer pairs = numbering == null ? new EdgeBuffer(store.meter, null) : buffer();
    new EdgeScan(store, entry.shortcutsOf(layer))
        .read(Long.MAX_VALUE, (source, target, id) -> pairs.accept(source, target, 0));
    int kind = layer == Layer.DOWN ? Change.LOST_DOWN : Change.LOST_UP_OR_HOP;
    boolean used = entry.text("mode").equals("hub") != (layer == Layer.HOP);
    for (Change change : used ? changes : List.<Change>of()) {
      for (int at = 0; at < change.size(); at++) {
        if (change.kind(at) == kind) {
          pairs.accept(change.source(at), change.target(at), 0);
        }
      }
    }
    Rows rows = numbering == null ? null : Rows.of(pairs, numbering, true, store.meter);
    return new StoredLayer(pairs.fingerprint, rows, true);
  }

  private Image imageOf(CatalogEntry published, EdgeBuffer edges, Image.Links links) {
    long pairs = edges.relationships.getCount() + published.number("shortcuts");
    return new Image(
        published, edges, links, store.meter, bytes -> reserve.accept(pairs + bytes / Long.BYTES));
  }

  private EdgeBuffer buffer() {
    return new EdgeBuffer(store.meter, reserve);
  }
}
