package hopcut;

import org.eclipse.collections.impl.map.mutable.primitive.LongLongHashMap;

/** A {@link Walk} over 2-hop labels: to the starts' hubs, and from each hub to all it labels. */
final class HubWalk implements Walk {
  private static final long SEVERAL = -2;

  private final Neighbours fromHub;
  private final NodeSet seen = new NodeSet();

  /** For each hub, the start that leads to it. A start is a hub of its own. */
  private final LongLongHashMap origins = new LongLongHashMap();

  private final long[] hubs;
  private final NodeSet isHub;
  private int position = -1;
  private boolean scanning;

  HubWalk(Store store, Entry entry, long[] starts, boolean along) {
    Neighbours toHub = store.steps(Definition.ofType(along ? entry.upType : entry.downType), along);
    fromHub = store.steps(Definition.ofType(along ? entry.downType : entry.upType), along);
    for (long start : starts) {
      lead(start, start);
      toHub.open(start);
      for (long hub; (hub = toHub.next()) != Store.END; ) {
        lead(start, hub);
      }
    }
    hubs = origins.keySet().toArray();
    isHub = NodeSet.of(hubs);
  }

  private void lead(long start, long hub) {
    origins.put(hub, origins.getIfAbsent(hub, start) == start ? start : SEVERAL);
  }

  @Override
  public long next() {
    while (scanning || position + 1 < hubs.length) {
      if (!scanning) {
        fromHub.open(hubs[++position]);
        scanning = true;
      }
      long origin = origins.get(hubs[position]);
      for (long node; (node = fromHub.next()) != Store.END; ) {
        if (node != origin && seen.add(node) && !isHub.contains(node)) {
          return node;
        }
      }
      scanning = false;
    }
    // The hubs come last, when nothing more is read from them.
    while (++position < 2 * hubs.length) {
      long hub = hubs[position - hubs.length];
      if (origins.get(hub) != hub || seen.contains(hub)) {
        return hub;
      }
    }
    return Store.END;
  }
}
