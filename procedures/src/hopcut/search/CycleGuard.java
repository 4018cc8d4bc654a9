package hopcut.search;

import hopcut.catalog.CatalogEntry;
import hopcut.changes.Guard;
import hopcut.image.Components;
import hopcut.image.Graph;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.Lock;
import java.util.concurrent.locks.LockSupport;
import java.util.concurrent.locks.ReentrantLock;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.map.mutable.primitive.IntIntHashMap;

/**
 * The acyclic constraint. Commits are checked one at a time, each against the committed graph, its
 * own writes, and the edges of those that have passed and are still committing. Nothing is locked
 * past the check, so it cannot deadlock with Neo4j's own locks.
 */
public final class CycleGuard implements Guard {
  /** A commit that closes a cycle only with others waits this long for them to roll back. */
  private static final long PATIENCE = TimeUnit.SECONDS.toNanos(2);

  /** After so many steps, one pass over all that the edges lead to replaces a test of each. */
  private static final long STEPS_ONE_BY_ONE = 1 << 20;

  private static final int STEPS_TO_BEGIN_A_TEST = 64;

  private static final class Admitted {
    final String index;
    final long[] ends;

    Admitted(String index, long[] ends) {
      this.index = index;
      this.ends = ends;
    }
  }

  private final Lock checking = new ReentrantLock();
  private final Set<Admitted> committing = ConcurrentHashMap.newKeySet();

  @Override
  public Runnable admit(Store store, CatalogEntry entry, long[] ends) {
    long deadline = 0;
    for (int attempt = 1; ; attempt++) {
      List<Admitted> others;
      long[] cycle;
      lock(store);
      try {
        // Listed before the graph is read, so that a commit that ends meanwhile is in one of them.
        others = committing.stream().filter(other -> other.index.equals(entry.name)).toList();
        cycle = cycle(store, entry, ends, others);
        if (cycle == null) {
          Admitted own = new Admitted(entry.name, ends);
          committing.add(own);
          return () -> committing.remove(own);
        }
      } finally {
        checking.unlock();
      }
      long[] alone = others.isEmpty() ? cycle : cycle(store, entry, ends, List.of());
      deadline = attempt == 1 ? System.nanoTime() + PATIENCE : deadline;
      while (alone == null
          && System.nanoTime() - deadline < 0
          && others.stream().anyMatch(committing::contains)) {
        store.meter.check();
        LockSupport.parkNanos(100_000);
      }
      if (alone != null || System.nanoTime() - deadline >= 0) {
        throw new CycleException(entry, alone == null ? cycle : alone);
      }
    }
  }

  private void lock(Store store) {
    try {
      while (!checking.tryLock(20, TimeUnit.MILLISECONDS)) {
        store.meter.check();
      }
    } catch (InterruptedException interrupted) {
      Thread.currentThread().interrupt();
      throw new IllegalStateException(interrupted);
    }
  }

  /** The ids around a cycle through one of the new edges, or null. */
  private static long[] cycle(Store store, CatalogEntry entry, long[] ends, List<Admitted> others) {
    long[] assumed = others.stream().flatMapToLong(other -> Arrays.stream(other.ends)).toArray();
    try (IndexReader reader = new IndexReader(store.tx, entry.name, Filters.NONE)) {
      return reader.answerPairs(
          reach -> {
            reach.assume(reach.graph.numbers(assumed));
            return cycle(reach, reach.graph.numbers(ends));
          });
    }
  }

  private static long[] cycle(Reachability reach, int[] ends) {
    Graph graph = reach.graph;
    long until = graph.meter().spent() + STEPS_ONE_BY_ONE;
    IntIntHashMap components = null;
    for (int at = 0; at < ends.length; at += 2) {
      int source = ends[at];
      int target = ends[at + 1];
      if (components == null && graph.meter().spent() > until) {
        components = components(reach, ends);
      }
      graph.meter().spend(STEPS_TO_BEGIN_A_TEST);
      long held = graph.meter().held();
      boolean closes =
          components == null
              ? reach.reaches(target, source)
              : components.get(source) == components.get(target);
      int[] back = closes ? reach.path(target, source) : null;
      if (back != null) {
        return IntStream.concat(IntStream.of(source), Arrays.stream(back))
            .mapToLong(graph::id)
            .toArray();
      }
      graph.meter().releaseTo(held);
    }
    return null;
  }

  private static IntIntHashMap components(Reachability reach, int[] starts) {
    int[] region = Groups.all(reach.graph, reach.nearestFirst(starts, true, true));
    Components parts = Components.among(region, reach.filtered.edges(true), reach.graph.meter());
    IntIntHashMap byNode = new IntIntHashMap(region.length);
    for (int at = 0; at < region.length; at++) {
      byNode.put(region[at], parts.component[at]);
    }
    return byNode;
  }
}
