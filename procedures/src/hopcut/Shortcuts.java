package hopcut;

import java.util.function.LongFunction;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongObjectHashMap;

/**
 * Answers by bounded traversals of the stored shortcuts.
 *
 * <p>In every mode a node has meeting points ahead of it and behind it, and a source reaches a
 * target exactly if the source's points ahead and the target's points behind overlap.
 */
final class Shortcuts implements Reach {
  private final Store store;
  private final Entry entry;
  private final Neighbours forward;
  private final Neighbours backward;
  private final Neighbours up;
  private final Neighbours down;

  /** `ghosts`, if not null, stand in for what was deleted since the shortcuts were made. */
  Shortcuts(Store store, Entry entry, Ghosts ghosts) {
    this.store = store;
    this.entry = entry;
    forward = entry.walk == 0 ? null : walked(true, ghosts);
    backward = entry.walk == 0 ? null : walked(false, ghosts);
    up = entry.walk < 0 ? null : labels(entry.upType, true, ghosts);
    down = entry.walk < 0 ? null : labels(entry.downType, false, ghosts);
  }

  private Neighbours walked(boolean along, Ghosts ghosts) {
    Neighbours steps = store.steps(entry.definition, along);
    if (!entry.hub) {
      steps = store.steps(Definition.ofType(entry.hopType), along).and(steps);
    }
    return ghosts == null ? steps : steps.and(ghosts.edges(along));
  }

  private Neighbours labels(String type, boolean along, Ghosts ghosts) {
    Neighbours steps = store.steps(Definition.ofType(type), along);
    return ghosts == null ? steps : steps.and(ghosts.labels(along));
  }

  LongArrayList ahead(long node) {
    return points(node, forward, entry.hops - entry.hops / 2, up);
  }

  LongArrayList behind(long node) {
    return points(node, backward, entry.hops / 2, down);
  }

  private LongArrayList points(long node, Neighbours steps, int halfBound, Neighbours labels) {
    if (entry.walk < 0) {
      return new Ball(node, steps, null).growTo(halfBound).nodes;
    }
    return withHubs(
        entry.walk == 0
            ? new LongArrayList(32).with(node)
            : new Ball(node, steps, null).growTo(entry.walk).nodes,
        labels);
  }

  private static LongArrayList withHubs(LongArrayList nodes, Neighbours labels) {
    for (int at = 0, walked = nodes.size(); at < walked; at++) {
      labels.open(nodes.get(at));
      for (long hub; (hub = labels.next()) != Store.END; ) {
        nodes.add(hub);
      }
    }
    return nodes;
  }

  @Override
  public boolean reaches(long source, long target) {
    if (entry.walk == 0) {
      return source == target || shareHub(new long[] {source}, new long[] {target});
    }
    Search search = new Search(source, target, forward, backward, null);
    if (entry.walk < 0) {
      return search.meets(entry.hops);
    }
    return search.meets(entry.hops, entry.walk, node -> false, node -> false)
        || !search.exhausted()
            && shareHub(search.ahead.nodes.toArray(), search.behind.nodes.toArray());
  }

  private boolean shareHub(long[] sources, long[] targets) {
    NodeSet points = new NodeSet();
    for (long source : sources) {
      points.add(source);
      up.open(source);
      for (long hub; (hub = up.next()) != Store.END; ) {
        points.add(hub);
      }
    }
    for (long target : targets) {
      if (points.contains(target)) {
        return true;
      }
      down.open(target);
      for (long hub; (hub = down.next()) != Store.END; ) {
        if (points.contains(hub)) {
          return true;
        }
      }
    }
    return false;
  }

  @Override
  public int pairs(long[] sources, int first, long[] targets, LongArrayList found) {
    return join(sources, first, targets, this::ahead, this::behind, found);
  }

  /** Groups the targets by meeting point, so that a source meets only those that it reaches. */
  int join(
      long[] sources,
      int first,
      long[] targets,
      LongFunction<LongArrayList> ahead,
      LongFunction<LongArrayList> behind,
      LongArrayList found) {
    LongObjectHashMap<LongArrayList> groups = new LongObjectHashMap<>();
    for (long target : targets) {
      behind.apply(target).each(point -> Ghosts.listAt(groups, point).add(target));
    }
    Neighbours members = Neighbours.of(groups);
    int next = first;
    while (next < sources.length && !Reach.full(found, targets)) {
      long source = sources[next++];
      NodeSet seen = new NodeSet();
      for (long point : ahead.apply(source).toArray()) {
        members.open(point);
        for (long target; (target = members.next()) != Store.END; ) {
          store.checkTermination();
          if (seen.add(target)) {
            found.add(source);
            found.add(target);
          }
        }
      }
    }
    return next;
  }
}
