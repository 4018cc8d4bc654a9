package hopcut.search;

import hopcut.image.Graph;
import hopcut.neo4j.Store;

/** A path, as its last step and the way before it, which other paths share. */
public final class Way {
  static final int BYTES = 40;

  /** Null at the start. */
  public final Way before;

  public final long relationship;
  public final long node;
  public final int hops;

  Way(long start) {
    this(null, Store.END, start);
  }

  Way(Way before, long relationship, long node) {
    this.before = before;
    this.relationship = relationship;
    this.node = node;
    hops = before == null ? 0 : before.hops + 1;
  }

  /** Null if one of its relationships was deleted after the search had passed it. */
  public static Way along(Graph graph, int[] nodes) {
    graph.meter().hold((long) BYTES * nodes.length);
    Way way = new Way(graph.id(nodes[0]));
    for (int at = 1; at < nodes.length; at++) {
      long relationship = graph.relationship(nodes[at - 1], nodes[at]);
      if (relationship == Store.END) {
        return null;
      }
      way = new Way(way, relationship, graph.id(nodes[at]));
    }
    return way;
  }
}
