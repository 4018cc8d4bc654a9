package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.NodeNames;
import hopcut.neo4j.Clock;
import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.LinkReader;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/**
 * Compares an index's image and overlay with a scan of the store. Writes go on during a scan, so a
 * mismatch is only a suspect. It counts if it is still there at a moment when nothing commits.
 */
public final class ImageAudit implements EdgeScan.Sink {
  /** The ids of an edge's ends, and what is wrong with it. */
  public record Difference(long source, long target, String description) {}

  private record Suspect(long source, long target, long relationship) {}

  private static final int MOST_SUSPECTS = 100_000;
  private static final int LOOKS_AT_A_SUSPECT = 200;

  private final Indexes indexes;
  private final IndexTracker tracker;
  private final Overlay overlay;
  private final Store store;
  private final LinkReader values;

  /** The entries of the image that the scan has met, by position. */
  private final BitSet met = new BitSet();

  private final List<Suspect> suspects = new ArrayList<>();

  private ImageAudit(Indexes indexes, IndexTracker tracker, Overlay overlay, Store store) {
    this.indexes = indexes;
    this.tracker = tracker;
    this.overlay = overlay;
    this.store = store;
    values = new LinkReader(store, overlay.image.entry.subgraph, overlay.image.entry.columns);
    store.meter.hold(overlay.image.edges(true).edges() / 4);
  }

  /** Null unless there is an image of just this subgraph, and the caller sees all of it. */
  public static ImageAudit of(Store store, String name, Subgraph scanned) {
    Indexes indexes = Indexes.of(store.tx);
    IndexTracker tracker = indexes == null ? null : indexes.trackerIfUsed(name);
    Overlay overlay = tracker == null ? null : tracker.view(store.meter).overlay();
    return overlay != null
            && overlay.image.entry.subgraph.equals(scanned)
            && store.seesAllOf(scanned)
        ? new ImageAudit(indexes, tracker, overlay, store)
        : null;
  }

  @Override
  public void accept(long source, long target, long relationship) {
    int from = overlay.number(source);
    int to = overlay.number(target);
    int position = from < 0 || to < 0 ? -1 : overlay.image.position(from, to, relationship);
    if (position >= 0) {
      met.set(position);
    }
    boolean plain = position >= 0 && overlay.image.columns.length == 0 && !overlay.corrects(from);
    if (!plain
        && !Link.same(overlay.link(source, target, relationship), values.read(relationship))) {
      suspect(source, target, relationship);
    }
  }

  private void suspect(long source, long target, long relationship) {
    if (suspects.size() < MOST_SUSPECTS) {
      store.meter.hold(48);
      suspects.add(new Suspect(source, target, relationship));
    }
  }

  /**
   * Call it after the scan. On a difference the image is read again. Returns null if there is none.
   */
  public Difference finish() {
    Rows rows = overlay.image.edges(true);
    for (int at = met.nextClearBit(0), node = 0; at < rows.edges(); at = met.nextClearBit(at + 1)) {
      while (rows.to(node) <= at) {
        node++;
      }
      long source = overlay.id(node);
      long target = overlay.id(rows.nodes()[at]);
      if (overlay.link(source, target, overlay.image.relationship(at)) != null) {
        suspect(source, target, overlay.image.relationship(at));
      }
    }
    // What the overlay added has no position to tick off, so each is looked up.
    overlay.scanAdded(
        (source, target, relationship) -> {
          if (values.edge(source, target, relationship) == null) {
            suspect(source, target, relationship);
          }
        });
    Difference found = indexes.database.read(store.meter::check, this::confirmed);
    tracker.audited(found == null ? null : found.description);
    return found;
  }

  private Difference confirmed(Store committed) {
    CatalogEntry entry = overlay.image.entry;
    LinkReader links = new LinkReader(committed, entry.subgraph, entry.columns);
    for (Suspect edge : suspects) {
      String fault = fault(edge, links, committed.meter);
      if (fault != null) {
        String named = new NodeNames(store, entry).ofPath(edge.source, edge.target);
        return new Difference(edge.source, edge.target, "the edge " + named + " " + fault);
      }
    }
    return null;
  }

  private String fault(Suspect edge, LinkReader links, Meter meter) {
    Clock clock = indexes.database.clock;
    for (int look = 0; look < LOOKS_AT_A_SUSPECT; look++) {
      long time = clock.now();
      Overlay current = tracker.view(meter).overlay();
      if (current == null || !current.image.entry.coversSameAs(overlay.image.entry)) {
        return null;
      }
      Link held = current.link(edge.source, edge.target, edge.relationship);
      Link stored = links.edge(edge.source, edge.target, edge.relationship);
      if (Link.same(held, stored)) {
        return null;
      }
      if (clock.now() == time) {
        return held == null
            ? "is in the database but not in the image"
            : stored == null
                ? "is in the image but not in the database"
                : "has other tracked values in the image than in the database";
      }
    }
    return null;
  }
}
