package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.Arrays;

/** A growing list of node numbers, whose memory is metered. */
public final class NodeList {
  private final Meter meter;
  private int[] nodes = new int[16];
  private int size;

  public NodeList(Meter meter) {
    this.meter = meter;
  }

  public void add(int node) {
    if (size == nodes.length) {
      meter.hold((long) Integer.BYTES * size);
      nodes = Arrays.copyOf(nodes, 2 * size);
    }
    nodes[size++] = node;
  }

  public int get(int at) {
    return nodes[at];
  }

  public int size() {
    return size;
  }

  public void set(int at, int node) {
    nodes[at] = node;
  }

  public void truncate(int newSize) {
    size = newSize;
  }

  public void clear() {
    size = 0;
  }

  public int[] toArray() {
    meter.hold((long) Integer.BYTES * size);
    return Arrays.copyOf(nodes, size);
  }
}
