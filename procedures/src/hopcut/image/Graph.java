package hopcut.image;

import hopcut.catalog.Layer;
import hopcut.neo4j.Meter;
import java.util.Arrays;

/** An index's subgraph as one call reads it, from the arrays or the store. Nodes are numbers. */
public interface Graph {
  /** The size of a graph whose numbers may lie far apart. */
  int UNBOUNDED = Integer.MAX_VALUE;

  Meter meter();

  /** Nearly all of its nodes have numbers below this. */
  int size();

  /** Any node has a number, also one with no edge. */
  int number(long id);

  default int[] numbers(long[] ids) {
    int[] nodes = new int[ids.length];
    Arrays.setAll(nodes, at -> number(ids[at]));
    return nodes;
  }

  long id(int node);

  default NodeSet newSet() {
    return new NodeSet(meter(), size());
  }

  /** Those that the question's conditions on relationships let through. */
  Neighbours edges(boolean along);

  /**
   * The same with their relationships. `weight` names a property that the question reads, or is
   * null.
   */
  Relationships relationships(boolean along, String weight);

  /** The edges that the shortcuts were made for. */
  Neighbours publishedEdges(boolean along);

  Neighbours shortcuts(Layer layer, boolean along);

  /** The id of a relationship that makes this edge, or a negative number if it has just gone. */
  long relationship(int source, int target);

  /** At least the nodes that an edge leaves. */
  NodeList sources();
}
