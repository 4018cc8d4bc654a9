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

  /** Only without ghosts. */
  @Override
  public boolean reaches(long source, long target) {
    if (entry.walk < 0) {
      return new Search(source, target, forward, backward, null).meets(entry.hops);
    }
    return source == target
        || new HubSearch(source, entry.walk, forward, up, () -> labels(entry.downType, true, null))
            .meets(
                new HubSearch(
                    target, entry.walk, backward, down, () -> labels(entry.upType, false, null)));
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
