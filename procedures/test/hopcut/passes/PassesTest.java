package hopcut.passes;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Each pass against its definition, worked out the slow way. */
class PassesTest {
  private static final int NONE = -1;

  private final Meter meter = Meter.checkedBy(() -> {});
  private Random random;
  private Rows rows;
  private double[] weights;

  static IntStream seeds() {
    return IntStream.range(0, 90);
  }

  /** Edges lead up to `span` nodes onward, but for a share that go back or are loops. */
  private void prepare(int seed, int size, int span, double backwards) {
    random = new Random(seed * 7919L);
    int[] offsets = new int[size + 1];
    IntArrayList targets = new IntArrayList();
    for (int node = 0; node < size; node++) {
      for (int edges = node == size - 1 ? 0 : random.nextInt(4) + (span > 20 ? 1 : 0);
          edges > 0;
          edges--) {
        targets.add(
            random.nextDouble() < backwards
                ? Math.max(0, node - random.nextInt(span))
                : Math.min(size - 1, node + 1 + random.nextInt(span)));
      }
      offsets[node + 1] = targets.size();
    }
    rows = new Rows(offsets, targets.toArray());
    weights = random.ints(targets.size(), 0, 4).asDoubleStream().toArray();
  }

  private BitSet reached(int[] starts, int withoutNode, BitSet withoutEdges) {
    BitSet seen = new BitSet();
    for (IntArrayList open = IntArrayList.newListWith(starts.clone()); open.notEmpty(); ) {
      int node = open.removeAtIndex(open.size() - 1);
      if (node != withoutNode && !seen.get(node)) {
        seen.set(node);
        for (int at = rows.from(node); at < rows.to(node); at++) {
          if (!withoutEdges.get(at)) {
            open.add(rows.nodes()[at]);
          }
        }
      }
    }
    return seen;
  }

  private BitSet[] closure(BitSet withoutEdges) {
    return IntStream.range(0, rows.size())
        .mapToObj(node -> reached(new int[] {node}, NONE, withoutEdges))
        .toArray(BitSet[]::new);
  }

  /** The roots, and now and then a node that they lead to. */
  private int[] starts() {
    return IntStream.concat(
            random.ints(random.nextInt(3), 0, rows.size()),
            Arrays.stream(Levels.of(rows, meter).roots()))
        .distinct()
        .toArray();
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void levels(int seed) {
    prepare(seed, 30, 6, seed % 3 * 0.1);
    BitSet[] closure = closure(new BitSet());
    int[] depth = new int[rows.size()];
    int[] height = new int[rows.size()];
    for (int round = 0; round < rows.size(); round++) {
      for (int from = 0; from < rows.size(); from++) {
        for (int to : closure[from].stream().toArray()) {
          int step = closure[to].get(from) ? 0 : 1;
          depth[to] = Math.max(depth[to], depth[from] + step);
          height[from] = Math.max(height[from], height[to] + step);
        }
      }
    }
    Levels levels = Levels.of(rows, meter);
    assertArrayEquals(depth, levels.depth());
    assertArrayEquals(height, levels.height());
    for (int one = 0; one < rows.size(); one++) {
      for (int other = 0; other < rows.size(); other++) {
        assertEquals(
            closure[one].get(other) && closure[other].get(one),
            levels.component()[one] == levels.component()[other]);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void counts(int seed) {
    // The large ones take several sweeps.
    prepare(seed, seed < 3 ? 4500 : 40, seed < 3 ? 300 : 6, seed % 3 * 0.1);
    BitSet[] closure = closure(new BitSet());
    int[] counted =
        IntStream.range(0, rows.size())
            .filter(node -> seed % 2 == 0 || random.nextInt(4) > 0)
            .toArray();
    Counts counts = new Counts(rows, counted, 0, meter);
    int[] descendants = counts.of(true);
    int[] ancestors = counts.of(false);
    for (int node = 0; node < rows.size(); node++) {
      int own = node;
      assertEquals(Arrays.stream(counted).filter(closure[own]::get).count(), descendants[node]);
      assertEquals(
          Arrays.stream(counted).filter(other -> closure[other].get(own)).count(), ancestors[node]);
    }
  }

  @Test
  void estimatesKeepToTheirErrorInLinearSteps() {
    double[] stepsPerEdge = new double[2];
    for (int round = 0; round < 2; round++) {
      prepare(round, round == 0 ? 6000 : 60_000, 50, 0.01);
      int[] all = IntStream.range(0, rows.size()).toArray();
      int[] exact = new Counts(rows, all, 0, meter).of(true);
      for (double error : new double[] {0.05, 0.2}) {
        long before = meter.spent();
        int[] estimates = new Counts(rows, all, error, meter).of(true);
        stepsPerEdge[round] = (double) (meter.spent() - before) / rows.edges();
        Arrays.stream(all)
            .forEach(node -> assertEquals(exact[node], estimates[node], error * exact[node]));
      }
    }
    assertTrue(stepsPerEdge[1] < 1.5 * stepsPerEdge[0]);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void redundantEdgesLoseNoPairAndLeaveNoneThatCouldGo(int seed) {
    prepare(seed, seed < 2 ? 4500 : 30, seed < 2 ? 300 : 6, seed % 3 * 0.1);
    BitSet[] closure = closure(new BitSet());
    BitSet redundant = Redundancy.of(rows, meter);
    assertArrayEquals(closure, closure(redundant));
    for (int node = 0; node < rows.size(); node++) {
      for (int at = rows.from(node); at < rows.to(node); at++) {
        if (closure[rows.nodes()[at]].get(node)) {
          assertFalse(redundant.get(at));
        } else if (!redundant.get(at)) {
          redundant.set(at);
          assertFalse(reached(new int[] {node}, NONE, redundant).get(rows.nodes()[at]));
          redundant.clear(at);
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void dominators(int seed) {
    prepare(seed, 40, 2 + seed % 7, seed % 3 * 0.15);
    int[] starts = starts();
    Dominators tree = new Dominators(rows, starts, meter);
    for (int node = 0; node < rows.size(); node++) {
      BitSet left = reached(starts, node, new BitSet());
      assertEquals(rows.size() - 1 - left.cardinality(), tree.dominated[node]);
      for (int other = 0; other < rows.size(); other++) {
        int above = other;
        while (above != NONE && above != node) {
          above = tree.dominator[above];
        }
        assertEquals(!left.get(other), above == node);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void rollUpCombinesEveryPath(int seed) {
    prepare(seed, 14, 5, 0);
    Arrays.setAll(weights, at -> weights[at] - seed % 2);
    int[] starts = starts();
    for (RollUp.Along along : RollUp.Along.values()) {
      Map<Integer, DoubleArrayList> paths = new HashMap<>();
      Arrays.stream(starts)
          .forEach(
              start -> follow(start, along == RollUp.Along.SUM ? 0 : 1, along, rows.size(), paths));
      for (RollUp.Across across : RollUp.Across.values()) {
        double[] values = new RollUp(along, across).of(rows, weights, starts, meter);
        paths.forEach(
            (node, each) ->
                assertEquals(
                    across == RollUp.Across.SUM
                        ? each.sum()
                        : across == RollUp.Across.MIN ? each.min() : each.max(),
                    values[node],
                    0));
      }
    }
  }

  private void follow(
      int node, double value, RollUp.Along along, int hops, Map<Integer, DoubleArrayList> paths) {
    paths.computeIfAbsent(node, any -> new DoubleArrayList()).add(value);
    for (int at = rows.from(node); hops > 0 && at < rows.to(node); at++) {
      follow(
          rows.nodes()[at],
          along == RollUp.Along.SUM ? value + weights[at] : value * weights[at],
          along,
          hops - 1,
          paths);
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void cheapestPathsWithinSomeHops(int seed) {
    prepare(seed, 10, 4, seed % 2 * 0.3);
    Arrays.setAll(weights, at -> weights[at] - (seed % 2 == 0 ? 1 : 0));
    int hops = 1 + seed % 9;
    Map<Integer, DoubleArrayList> paths = new HashMap<>();
    follow(0, 0, RollUp.Along.SUM, hops, paths);
    paths.forEach(
        (target, costs) -> {
          int[] edges = CheapestPaths.between(rows, weights, 0, target, hops, meter);
          assertEquals(costs.min(), Arrays.stream(edges).mapToDouble(at -> weights[at]).sum(), 0);
          int node = 0;
          for (int at : edges) {
            assertTrue(rows.from(node) <= at && at < rows.to(node));
            node = rows.nodes()[at];
          }
          assertTrue(node == target && edges.length <= hops);
        });
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aCycleIsRefusedAndNamed(int seed) {
    prepare(seed, 60, 5, 0.5);
    int[] cycle =
        assertThrows(
                Refusal.class,
                () ->
                    new RollUp(RollUp.Along.PRODUCT, RollUp.Across.SUM)
                        .of(rows, weights, starts(), meter))
            .nodes;
    assertTrue(cycle.length > 1 && cycle[0] == cycle[cycle.length - 1]);
    for (int at = 1; at < cycle.length; at++) {
      int next = cycle[at];
      assertTrue(
          IntStream.range(rows.from(cycle[at - 1]), rows.to(cycle[at - 1]))
              .anyMatch(edge -> rows.nodes()[edge] == next));
    }
  }

  @Test
  void aLongChainNeedsNoRecursionAndItsOverflowIsRefused() {
    int size = 100_000;
    rows =
        new Rows(
            IntStream.rangeClosed(0, size).map(node -> Math.min(node, size - 1)).toArray(),
            IntStream.range(1, size).toArray());
    assertEquals(size - 1, Levels.of(rows, meter).height()[0]);
    assertEquals(size - 1, new Dominators(rows, new int[] {0}, meter).dominated[0]);
    weights = IntStream.range(1, size).mapToDouble(at -> 2).toArray();
    Refusal refusal =
        assertThrows(
            Refusal.class,
            () ->
                new RollUp(RollUp.Along.PRODUCT, RollUp.Across.SUM)
                    .of(rows, weights, new int[] {0}, meter));
    assertArrayEquals(new int[] {1024}, refusal.nodes);
  }
}
