package hopcut.image;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotNull;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertSame;
import static org.junit.jupiter.api.Assertions.assertTrue;

import hopcut.neo4j.LinkReader.Link;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.stream.LongStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.neo4j.values.storable.Values;

class OverlayTest {
  static LongStream seeds() {
    return LongStream.range(0, 60);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void hasExactlyTheRelationshipsThatExistAfterEachCommit(long seed) {
    RandomGraph graph = new RandomGraph(seed, 3 + (int) seed * 5, 0.2, RandomGraph.Kind.LANDMARKS);
    Overlay first = graph.overlay;
    List<RandomGraph.Edge> atFirst = List.copyOf(graph.edges);
    for (int commit = 0; commit < 8; commit++) {
      graph.change(1 + graph.random.nextInt(12));
      assertHolds(graph.edges, graph.overlay);
    }
    assertHolds(atFirst, first);
  }

  private static void assertHolds(List<RandomGraph.Edge> expected, Overlay overlay) {
    Comparator<RandomGraph.Edge> byId = Comparator.comparingLong(RandomGraph.Edge::id);
    for (boolean along : new boolean[] {true, false}) {
      List<RandomGraph.Edge> found = new ArrayList<>();
      Neighbours neighbours = overlay.edges(along, null);
      for (int node = 0; node < overlay.size; node++) {
        long own = overlay.id(node);
        IntArrayList others = new IntArrayList();
        overlay
            .relationships(along, null, 0)
            .forEach(
                node,
                (other, id, weight) -> {
                  others.add(other);
                  found.add(
                      new RandomGraph.Edge(
                          along ? own : overlay.id(other),
                          along ? overlay.id(other) : own,
                          id,
                          weight));
                });
        IntArrayList inRuns = new IntArrayList();
        neighbours.open(node);
        do {
          inRuns.addAll(Arrays.copyOfRange(neighbours.nodes, neighbours.from, neighbours.to));
        } while (neighbours.next());
        assertEquals(others, inRuns);
      }
      assertEquals(expected.stream().sorted(byId).toList(), found.stream().sorted(byId).toList());
    }
    for (RandomGraph.Edge edge : expected) {
      assertTrue(
          Link.same(RandomGraph.link(edge), overlay.link(edge.source(), edge.target(), edge.id())));
    }
  }

  @Test
  void aParallelRelationshipOutdatesNoShortcut() {
    RandomGraph graph = new RandomGraph(1, 20, 0, RandomGraph.Kind.TWO_HOPS);
    RandomGraph.Edge old = graph.edges.get(0);
    RandomGraph.Edge twin = new RandomGraph.Edge(old.source(), old.target(), 999, 1);
    Overlay swapped =
        graph.overlay.after(
            List.of(edit(twin, RandomGraph.link(twin)), edit(old, null)), graph.meter);
    assertSame(Drift.NONE, swapped.drift);
    assertNull(swapped.link(old.source(), old.target(), old.id()));
  }

  @Test
  void readingNotANumberAgainChangesNothing() {
    RandomGraph graph = new RandomGraph(1, 20, 0, RandomGraph.Kind.LANDMARKS);
    RandomGraph.Edge edge = new RandomGraph.Edge(1, 2, 3, Double.NaN);
    Overlay overlay = new Overlay(graph.imageOf(List.of(edge)));
    assertSame(overlay, overlay.after(List.of(edit(edge, RandomGraph.link(edge))), graph.meter));
  }

  @Test
  void trackedValuesCountTowardsItsSize() {
    RandomGraph graph = new RandomGraph(1, 20, 0, RandomGraph.Kind.LANDMARKS);
    RandomGraph.Edge edge = graph.edges.get(0);
    Link large = new Link(edge.id(), List.of(Values.of("x".repeat(100_000))));
    Overlay grown = graph.overlay.after(List.of(edit(edge, large)), graph.meter);
    assertTrue(grown.patchBytes() > 100_000);
    assertTrue(grown.after(List.of(edit(edge, null)), graph.meter).patchBytes() < 10_000);
  }

  @Test
  void manyParallelRelationshipsTakeStepsInProportion() {
    RandomGraph graph = new RandomGraph(1, 20, 0, RandomGraph.Kind.LANDMARKS);
    List<RandomGraph.Edge> parallel =
        LongStream.range(0, 40_000)
            .mapToObj(id -> new RandomGraph.Edge(1, 2, 100 + id * 7 % 40_000, 1))
            .toList();
    long before = graph.meter.spent();
    Overlay added =
        graph.overlay.after(
            parallel.stream().map(edge -> edit(edge, RandomGraph.link(edge))).toList(),
            graph.meter);
    assertTrue(graph.meter.spent() - before < 200L * parallel.size());
    assertNotNull(added.link(1, 2, 20_000));
    assertHolds(parallel, new Overlay(graph.imageOf(parallel)));
  }

  private static Edit edit(RandomGraph.Edge edge, Link link) {
    return new Edit(edge.source(), edge.target(), edge.id(), link);
  }
}
