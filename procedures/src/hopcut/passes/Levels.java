package hopcut.passes;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.stream.IntStream;

/** By node, the longest paths into it and out of it, with each cycle counted as one node. */
public record Levels(int[] depth, int[] height, int[] component) {
  public static Levels of(Rows rows, Meter meter) {
    Condensation condensed = Condensation.of(rows, meter);
    meter.hold(16L * rows.size());
    Rows edges = condensed.edges();
    int[] depth = new int[edges.size()];
    int[] height = new int[edges.size()];
    for (int rising = 0, falling = edges.size() - 1; falling >= 0; rising++, falling--) {
      meter.spend(2 + 2 * (edges.to(rising) - edges.from(rising)));
      for (int at = edges.from(rising); at < edges.to(rising); at++) {
        depth[edges.nodes()[at]] = Math.max(depth[edges.nodes()[at]], depth[rising] + 1);
      }
      for (int at = edges.from(falling); at < edges.to(falling); at++) {
        height[falling] = Math.max(height[falling], height[edges.nodes()[at]] + 1);
      }
    }
    return new Levels(condensed.byNode(depth), condensed.byNode(height), condensed.component());
  }

  /** The nodes that nothing outside their own cycle leads to. */
  public int[] roots() {
    return IntStream.range(0, depth.length).filter(node -> depth[node] == 0).toArray();
  }
}
