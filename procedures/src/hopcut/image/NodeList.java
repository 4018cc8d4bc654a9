package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.Arrays;

/** A growing list of node numbers, whose memory is metered. */
public final class NodeList {
  /** Up to here, growing costs more than the spare room does. */
  private static final int SMALL = 1 << 12;

  private final Meter meter;
  private int[] nodes = new int[16];
  private int size;

  public NodeList(Meter meter) {
    this.meter = meter;
  }

  public void add(int node) {
    if (size == nodes.length) {
      array(size + 1);
    }
    nodes[size++] = node;
  }

  /** For loops that cannot afford a call for each node. It has room for `least` of them. */
  public int[] array(int least) {
    if (least > nodes.length) {
      int length =
          (int)
              Math.max(
                  least,
                  Math.min(Integer.MAX_VALUE - 8, nodes.length * (nodes.length < SMALL ? 4L : 2L)));
      meter.hold((long) Integer.BYTES * (length - nodes.length));
      nodes = Arrays.copyOf(nodes, length);
    }
    return nodes;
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

  /** A larger size takes in what was written to {@link #array}. */
  public void resize(int newSize) {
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
