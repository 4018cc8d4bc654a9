package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Store;
import java.util.Locale;
import java.util.Map;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;

/**
 * A record of what one transaction did to one index.
 *
 * @param edges triples of a kind, a source and a target, each edge in the way of reachability
 * @param relationships the id for each triple or NO_RELATIONSHIP, and null in a record from 0.2
 * @param reason in place of edges, why the stored shortcuts cannot be trusted
 * @param gap whether changes to the edges may be missing from the records from here on
 */
public record Change(long[] edges, long[] relationships, String reason, boolean gap) {
  static final Label LABEL = Label.label("HopcutChange");
  static final Label GAP = Label.label("HopcutGap");

  public static final long NO_RELATIONSHIP = -1;

  public static final int ADDED = 0;
  public static final int REMOVED = 1;

  /** The edge may have entered or left the subgraph through a label or a property. */
  static final int TOUCHED = 2;

  /** A tracked property changed. The shortcuts still hold, but the image must look. */
  public static final int NOTED = 3;

  public static final int LOST_UP_OR_HOP = 4;
  public static final int LOST_DOWN = 5;
  public static final int RELABELLED = 6;

  static Change gap(String reason) {
    return new Change(new long[0], null, reason, true);
  }

  static Change tooMany(long limit, String what) {
    return gap(String.format(Locale.ROOT, "more than %,d %s are pending", limit, what));
  }

  static Change damage(String reason) {
    return new Change(new long[0], null, reason, false);
  }

  static Change read(Node node) {
    Map<String, Object> properties = node.getAllProperties();
    if (properties.get("edges") instanceof long[] edges) {
      return new Change(
          edges,
          properties.get("relationships") instanceof long[] ids && 3 * ids.length == edges.length
              ? ids
              : null,
          null,
          false);
    }
    return properties.get("reason") instanceof String reason
        ? new Change(new long[0], null, reason, node.hasLabel(GAP))
        : gap("a change record is damaged");
  }

  /** Returns the record's id. */
  long write(Store store, CatalogEntry entry) {
    Node node = store.tx.createNode(LABEL, entry.changeLabel);
    node.setProperty(reason == null ? "edges" : "reason", reason == null ? edges : reason);
    if (relationships != null) {
      node.setProperty("relationships", relationships);
    }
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

  /** How many of the triples tell of tracked properties. */
  public int updates() {
    int updates = 0;
    for (int at = 0; at < size(); at++) {
      updates += kind(at) == NOTED ? 1 : 0;
    }
    return updates;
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
