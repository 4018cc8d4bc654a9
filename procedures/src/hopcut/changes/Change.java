package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Store;
import java.util.Map;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;

/**
 * A record of what one transaction did to one index.
 *
 * @param edges triples of a kind, a source and a target, each edge in the way of reachability
 * @param reason in place of edges, why the stored shortcuts cannot be trusted
 * @param gap whether changes to the edges may be missing from the records from here on
 */
public record Change(long[] edges, String reason, boolean gap) {
  static final Label LABEL = Label.label("HopcutChange");
  static final Label GAP = Label.label("HopcutGap");

  /** The most triples that are recorded between refreshes. */
  static final int LIMIT = 1_000_000;

  static final Change TOO_MANY = gap("more than 1,000,000 changes are pending");

  public static final int ADDED = 0;
  public static final int REMOVED = 1;

  /** The edge may have entered or left the subgraph through a label or a property. */
  static final int TOUCHED = 2;

  /**
   * The shortcuts still hold, but the image must look: a tracked property changed, or an end lacks
   * labels that a transaction running beside this one may be adding.
   */
  public static final int NOTED = 3;

  public static final int LOST_UP_OR_HOP = 4;
  public static final int LOST_DOWN = 5;
  public static final int RELABELLED = 6;

  static Change gap(String reason) {
    return new Change(new long[0], reason, true);
  }

  static Change damage(String reason) {
    return new Change(new long[0], reason, false);
  }

  static Change read(Node node) {
    Map<String, Object> properties = node.getAllProperties();
    if (properties.get("edges") instanceof long[] edges) {
      return new Change(edges, null, false);
    }
    return properties.get("reason") instanceof String reason
        ? new Change(new long[0], reason, node.hasLabel(GAP))
        : gap("a change record is damaged");
  }

  /** Returns the record's id. */
  long write(Store store, CatalogEntry entry) {
    Node node = store.tx.createNode(LABEL, entry.changeLabel);
    node.setProperty(reason == null ? "edges" : "reason", reason == null ? edges : reason);
    if (gap) {
      node.addLabel(GAP);
    }
    for (int at = 0; at < size(); at++) {
      if (kind(at) == LOST_UP_OR_HOP || kind(at) == LOST_DOWN) {
        node.setProperty("epoch", entry.epoch);
        break;
      }
    }
    return Store.id(node);
  }

  public int size() {
    return edges.length / 3;
  }

  public int kind(int edge) {
    return (int) edges[3 * edge];
  }

  public long source(int edge) {
    return edges[3 * edge + 1];
  }

  public long target(int edge) {
    return edges[3 * edge + 2];
  }
}
