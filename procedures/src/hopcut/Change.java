package hopcut;

import java.util.Map;
import java.util.stream.IntStream;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/**
 * What one transaction did to one index.
 *
 * @param edges triples of a kind, a source and a target, each edge in the way of reachability
 * @param epoch the set of shortcuts that lost ones belonged to, or null
 * @param reason why the edges cannot be named, or null
 */
record Change(long[] edges, String epoch, String reason) {
  static final Label LABEL = Label.label("HopcutChange");

  /** The most triples that are kept and used between refreshes. */
  static final int LIMIT = 5000;

  static final String TOO_MANY = "more than " + LIMIT + " changes are pending";

  static final int ADDED = 0;
  static final int REMOVED = 1;

  /** The edge may have entered or left the subgraph through a label or a property. */
  static final int TOUCHED = 2;

  /** An end lacks the labels, but a transaction running beside this one may be adding them. */
  static final int OUTSIDE = 3;

  static final int LOST_UP_OR_HOP = 4;
  static final int LOST_DOWN = 5;
  static final int RELABELLED = 6;

  static Change blind(String reason) {
    return new Change(new long[0], null, reason);
  }

  static Change read(Node node) {
    Map<String, Object> properties = node.getAllProperties();
    if (properties.get("edges") instanceof long[] edges) {
      return new Change(edges, (String) properties.get("epoch"), null);
    }
    return blind(String.valueOf(properties.getOrDefault("reason", "a change record is damaged")));
  }

  void write(Transaction tx, Entry entry) {
    Node node = tx.createNode(LABEL, entry.changeLabel);
    if (reason != null) {
      node.setProperty("reason", reason);
      return;
    }
    node.setProperty("edges", edges);
    if (epoch != null) {
      node.setProperty("epoch", epoch);
    }
  }

  int size() {
    return edges.length / 3;
  }

  boolean onlyAdds() {
    return IntStream.range(0, size()).allMatch(edge -> kind(edge) == ADDED);
  }

  int kind(int edge) {
    return (int) edges[3 * edge];
  }

  long source(int edge) {
    return edges[3 * edge + 1];
  }

  long target(int edge) {
    return edges[3 * edge + 2];
  }
}
