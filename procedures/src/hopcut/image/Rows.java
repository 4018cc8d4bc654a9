package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.Arrays;

/** Compressed rows: node u has {@code nodes[offsets[u]..offsets[u + 1])}. Later nodes have none. */
public record Rows(int[] offsets, int[] nodes) {
  static final Rows EMPTY = new Rows(new int[1], new int[0]);

  /** Sorted. `simple` leaves out loops and repeats. Null if an end has no number. */
  static Rows of(EdgeBuffer edges, Numbering numbering, boolean simple, Meter meter) {
    int count = Math.toIntExact(edges.relationships.getCount());
    if (count == 0) {
      return EMPTY;
    }
    // Sizes are counted one place late, so that filling the rows moves each offset to its own.
    int[] offsets = new int[numbering.size + 2];
    edges.forEach((source, target, id) -> offsets[numbering.number(source) + 2]++);
    if (offsets[1] > 0) {
      return null;
    }
    accumulate(offsets);
    int[] nodes = new int[count];
    edges.forEach(
        (source, target, id) ->
            nodes[offsets[numbering.number(source) + 1]++] = numbering.number(target));
    int kept = 0;
    for (int node = 0, from = 0; node < numbering.size; node++) {
      int to = offsets[node + 1];
      meter.spend(8 * (to - from));
      Arrays.sort(nodes, from, to);
      if (from < to && nodes[from] < 0) {
        return null;
      }
      for (int last = -1; from < to; last = nodes[from++]) {
        if (!simple || nodes[from] != last && nodes[from] != node) {
          nodes[kept++] = nodes[from];
        }
      }
      offsets[node + 1] = kept;
    }
    // A few spare places cost less than a copy.
    int[] trimmed = kept < count - count / 64 ? Arrays.copyOf(nodes, kept) : nodes;
    return new Rows(Arrays.copyOf(offsets, numbering.size + 1), trimmed);
  }

  static void accumulate(int[] sizes) {
    for (int at = 1; at < sizes.length; at++) {
      sizes[at] += sizes[at - 1];
    }
  }

  /** The same edges by their other ends. Its rows are sorted. */
  public Rows transposed(Meter meter) {
    int[] turned = new int[offsets.length];
    for (int at = 0; at < edges(); at++) {
      turned[nodes[at]]++;
    }
    accumulate(turned);
    int[] sources = new int[edges()];
    for (int node = size() - 1; node >= 0; node--) {
      meter.spend(8 * (to(node) - from(node)));
      for (int at = offsets[node]; at < offsets[node + 1]; at++) {
        sources[--turned[nodes[at]]] = node;
      }
    }
    return new Rows(turned, sources);
  }

  public int size() {
    return offsets.length - 1;
  }

  public int edges() {
    return offsets[size()];
  }

  public int from(int node) {
    return node < size() ? offsets[node] : 0;
  }

  public int to(int node) {
    return node < size() ? offsets[node + 1] : 0;
  }

  /** The first place in a node's row that holds `other`, or would if the row had it. */
  public int find(int node, int other) {
    int low = from(node);
    for (int high = to(node); low < high; ) {
      int middle = low + high >>> 1;
      if (nodes[middle] < other) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  public long bytes() {
    return Integer.BYTES * ((long) offsets.length + nodes.length);
  }

  Neighbours cursor() {
    return new Cursor(this);
  }

  private static final class Cursor extends Neighbours {
    private final Rows rows;
    private final int[] offsets;

    Cursor(Rows rows) {
      this.rows = rows;
      offsets = rows.offsets;
      nodes = rows.nodes;
    }

    @Override
    public void open(int node) {
      boolean known = node < offsets.length - 1;
      from = known ? offsets[node] : 0;
      to = known ? offsets[node + 1] : 0;
    }

    @Override
    public int degree(int node) {
      return node < offsets.length - 1 ? offsets[node + 1] - offsets[node] : 0;
    }

    @Override
    public Rows rows() {
      return rows;
    }

    @Override
    protected void advance() {
      throw new IllegalStateException("A row is one run.");
    }
  }
}
