package hopcut.image;

import hopcut.neo4j.Meter;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/**
 * A number that is not negative for some nodes. A small one is hashed, so that its cost does not
 * depend on the graph's size. A large one becomes a plain array.
 */
public final class NodeMap {
  public static final int ABSENT = -1;
  private static final int PLAIN_FROM_ONE_IN = 64;
  private static final int HASHED_BYTES = 32;

  private final Meter meter;
  private final int plainSize;
  private final IntIntHashMap hashed = new IntIntHashMap();

  /** Each value plus one. Nodes past its end stay hashed. */
  private int[] plain = {};

  public NodeMap(Graph graph) {
    meter = graph.meter();
    plainSize = graph.size() == Graph.UNBOUNDED ? 0 : graph.size();
  }

  public int get(int node) {
    return node < plain.length ? plain[node] - 1 : hashed.getIfAbsent(node, ABSENT);
  }

  public void put(int node, int value) {
    if (node < plain.length) {
      plain[node] = value + 1;
      return;
    }
    meter.hold(HASHED_BYTES);
    hashed.put(node, value);
    if (plain.length < plainSize && hashed.size() > plainSize / PLAIN_FROM_ONE_IN) {
      meter.hold((long) Integer.BYTES * plainSize);
      plain = new int[plainSize];
      hashed.forEachKeyValue(
          (key, known) -> {
            if (key < plainSize) {
              plain[key] = known + 1;
            }
          });
    }
  }
}
