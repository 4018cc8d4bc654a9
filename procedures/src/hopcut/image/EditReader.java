package hopcut.image;

import hopcut.changes.Change;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.LinkReader;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;

/**
 * Turns change records into edits. A record only says which relationships or nodes to look at, and
 * the store says what they are now. So records may come twice, or be older than the image.
 */
final class EditReader {
  final List<Edit> edits = new ArrayList<>();

  private final Overlay overlay;
  private final Store store;
  private final LinkReader links;

  EditReader(Overlay overlay, Store store) {
    this.overlay = overlay;
    this.store = store;
    links = new LinkReader(store, overlay.image.entry.subgraph, overlay.image.entry.columns);
  }

  /** Reads the relationships that a record names, and adds the nodes to read whole to `nodes`. */
  void readRecord(Change change, LongHashSet nodes) {
    for (int at = 0; at < change.size(); at++) {
      boolean ofEdge = change.kind(at) <= Change.NOTED;
      if (change.kind(at) == Change.RELABELLED || ofEdge && change.relationships() == null) {
        nodes.add(change.source(at));
      } else if (ofEdge && change.relationships()[at] != Change.NO_RELATIONSHIP) {
        read(change.source(at), change.target(at), change.relationships()[at]);
      }
    }
  }

  /** Reads each relationship that the store or the overlay has at one of these nodes. */
  void readNodes(long[] nodes) {
    if (nodes.length > 0) {
      readRows(nodes, true);
      readRows(nodes, false);
    }
  }

  private void readRows(long[] nodes, boolean along) {
    EdgeCursor stored = new EdgeCursor(store, overlay.image.entry.subgraph, along);
    Relationships known = overlay.relationships(along, null, -1);
    for (long node : nodes) {
      if (overlay.number(node) >= 0) {
        known.forEach(
            overlay.number(node),
            (other, id, weight) ->
                read(along ? node : overlay.id(other), along ? overlay.id(other) : node, id));
      }
      stored.open(node);
      for (long other; (other = stored.next()) != Store.END; ) {
        long source = along ? node : other;
        long target = along ? other : node;
        if (overlay.link(source, target, stored.relationship()) == null) {
          read(source, target, stored.relationship());
        }
      }
    }
  }

  private void read(long source, long target, long relationship) {
    Link now = links.edge(source, target, relationship);
    if (!Link.same(now, overlay.link(source, target, relationship))) {
      edits.add(new Edit(source, target, relationship, now));
    }
  }
}
