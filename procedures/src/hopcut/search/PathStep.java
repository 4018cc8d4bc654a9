package hopcut.search;

import hopcut.image.Graph;
import hopcut.neo4j.Store;

/** A path, as its last step and the path before it, which other paths share. */
public final class PathStep {
  static final int BYTES = 40;

  /** Null at the start. */
  public final PathStep before;

  public final long relationship;
  public final long node;
  public final int hops;

  public PathStep(long start) {
    this(null, Store.END, start);
  }

  public PathStep(PathStep before, long relationship, long node) {
    this.before = before;
    this.relationship = relationship;
    this.node = node;
    hops = before == null ? 0 : before.hops + 1;
  }

  /** Null if one of its relationships was deleted after the search had passed it. */
  public static PathStep along(Graph graph, int[] nodes) {
    graph.meter().hold((long) BYTES * nodes.length);
    PathStep path = new PathStep(graph.id(nodes[0]));
    for (int at = 1; at < nodes.length; at++) {
      long relationship = graph.relationship(nodes[at - 1], nodes[at]);
      if (relationship == Store.END) {
        return null;
      }
      path = new PathStep(path, relationship, graph.id(nodes[at]));
    }
    return path;
  }
}
