package hopcut.search;

import hopcut.catalog.Layer;
import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeSet;
import hopcut.neo4j.Meter;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/** A {@link Walk} over 2-hop labels: to the starts' hubs, and from each hub to all it labels. */
final class HubWalk implements Walk {
  private static final int SEVERAL = -2;

  private final Meter meter;
  private final Neighbours fromHub;
  private final NodeSet seen;
  private final NodeList hubs;

  /** For each hub, the start that leads to it. A start is a hub of its own. */
  private final IntIntHashMap origins = new IntIntHashMap();

  private final boolean listsStarts;
  private int position;

  HubWalk(Graph graph, int[] starts, boolean along, boolean listsStarts) {
    this.listsStarts = listsStarts;
    meter = graph.meter();
    seen = graph.newSet();
    hubs = new NodeList(meter);
    fromHub = graph.shortcuts(along ? Layer.DOWN : Layer.UP, along);
    Neighbours toHub = graph.shortcuts(along ? Layer.UP : Layer.DOWN, along);
    for (int start : starts) {
      lead(start, start);
      toHub.open(start);
      do {
        meter.spend(8 * (toHub.to - toHub.from));
        for (int at = toHub.from; at < toHub.to; at++) {
          lead(start, toHub.nodes[at]);
        }
      } while (toHub.next());
    }
  }

  private void lead(int start, int hub) {
    if (!origins.containsKey(hub)) {
      meter.hold(32);
      hubs.add(hub);
    }
    origins.put(hub, origins.getIfAbsent(hub, start) == start ? start : SEVERAL);
  }

  @Override
  public boolean list(NodeList found, int wanted) {
    long enough = (long) found.size() + wanted;
    while (position < hubs.size() && found.size() < enough) {
      int hub = hubs.get(position++);
      int origin = listsStarts ? SEVERAL : origins.get(hub);
      if (hub != origin && seen.add(hub)) {
        found.add(hub);
      }
      fromHub.open(hub);
      do {
        meter.spend(2 + fromHub.to - fromHub.from);
        int[] run = fromHub.nodes;
        for (int at = fromHub.from, end = fromHub.to; at < end; at++) {
          if (run[at] != origin && seen.add(run[at])) {
            found.add(run[at]);
          }
        }
      } while (fromHub.next());
    }
    return position < hubs.size();
  }
}
