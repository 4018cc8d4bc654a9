package hopcut.search;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import hopcut.passes.Between;
import hopcut.passes.Levels;
import java.util.Arrays;

/**
 * The subgraph that a question is about, as compact arrays. Its nodes have numbers of their own.
 *
 * @param ids by node
 * @param along false if the rows lead against the index's edges, as they do from targets alone
 * @param starts the nodes at which its paths begin, or null if none were given
 * @param relationships by position in the rows, or null if they were not asked for
 * @param weights the same
 */
public record Scope(
    long[] ids, Rows rows, boolean along, int[] starts, long[] relationships, double[] weights) {
  public int size() {
    return ids.length;
  }

  /** The given starts, or else the roots. */
  public int[] startsOrRoots(Meter meter) {
    return starts != null ? starts : Levels.of(rows, meter).roots();
  }

  /** The node whose row has this position. */
  public int ownerOf(int position) {
    int low = 0;
    for (int high = size(); low < high; ) {
      int middle = low + high >>> 1;
      if (rows.to(middle) > position) {
        high = middle;
      } else {
        low = middle + 1;
      }
    }
    return low;
  }

  /** With only the nodes and edges that are marked. */
  Scope restrictedTo(Between kept, Meter meter) {
    int[] nodes = kept.nodes.stream().toArray();
    int[] edges = kept.edges.stream().toArray();
    meter.hold(4L * size() + 16L * nodes.length + 24L * edges.length);
    int[] renumbered = new int[size()];
    int[] offsets = new int[nodes.length + 1];
    for (int node = 0, edge = 0; node < nodes.length; node++) {
      renumbered[nodes[node]] = node;
      while (edge < edges.length && edges[edge] < rows.to(nodes[node])) {
        edge++;
      }
      offsets[node + 1] = edge;
    }
    return new Scope(
        Arrays.stream(nodes).mapToLong(node -> ids[node]).toArray(),
        new Rows(offsets, Arrays.stream(edges).map(at -> renumbered[rows.nodes()[at]]).toArray()),
        along,
        Arrays.stream(starts).filter(kept.nodes::get).map(node -> renumbered[node]).toArray(),
        relationships == null
            ? null
            : Arrays.stream(edges).mapToLong(at -> relationships[at]).toArray(),
        weights == null ? null : Arrays.stream(edges).mapToDouble(at -> weights[at]).toArray());
  }
}
