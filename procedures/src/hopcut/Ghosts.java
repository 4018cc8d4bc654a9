package hopcut;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

/** Edges and shortcuts that may have been deleted, without which the rest would miss pairs. */
final class Ghosts {
  private final LongObjectHashMap<LongArrayList> successors = new LongObjectHashMap<>();
  private final LongObjectHashMap<LongArrayList> predecessors = new LongObjectHashMap<>();
  private final LongObjectHashMap<LongArrayList> hubsAhead = new LongObjectHashMap<>();
  private final LongObjectHashMap<LongArrayList> hubsBehind = new LongObjectHashMap<>();

  static LongArrayList listAt(LongObjectHashMap<LongArrayList> lists, long node) {
    return lists.getIfAbsentPut(node, () -> new LongArrayList(2));
  }

  void addEdge(long source, long target) {
    listAt(successors, source).add(target);
    listAt(predecessors, target).add(source);
  }

  void addUp(long node, long hub) {
    listAt(hubsAhead, node).add(hub);
  }

  void addDown(long hub, long node) {
    listAt(hubsBehind, node).add(hub);
  }

  Neighbours edges(boolean along) {
    return Neighbours.of(along ? successors : predecessors);
  }

  Neighbours labels(boolean ahead) {
    return Neighbours.of(ahead ? hubsAhead : hubsBehind);
  }
}
