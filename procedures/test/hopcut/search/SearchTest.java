package hopcut.search;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import hopcut.image.Graph;
import hopcut.image.ImageGraph;
import hopcut.image.NodeList;
import hopcut.image.Overlay;
import hopcut.image.Overlay.Avoided;
import hopcut.image.RandomGraph;
import hopcut.image.Verdict;
import hopcut.neo4j.Condition;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

/** Every search, on an image with pending changes and under random filters, against plain loops. */
class SearchTest {
  private RandomGraph made;
  private Filters filters;
  private Reachability reach;
  private Graph graph;

  /** The relationships that the filters let through, with no regard to stops or hops. */
  private List<RandomGraph.Edge> passing;

  static LongStream seeds() {
    return LongStream.range(0, 160);
  }

  private void prepare(long seed) {
    made =
        new RandomGraph(
            seed,
            seed % 10 == 0 ? 120 : 25,
            seed % 3 * 0.08,
            RandomGraph.Kind.values()[(int) seed % 4]);
    made.change(new int[] {0, 0, 1, 3, 20}[made.random.nextInt(5)]);
    boolean filtered = made.random.nextBoolean();
    double least = filtered && made.random.nextBoolean() ? 1 : 0;
    List<RandomGraph.Edge> avoided =
        made.edges.stream().filter(edge -> filtered && made.random.nextInt(15) == 0).toList();
    filters =
        new Filters(
                filtered && made.random.nextBoolean() ? made.random.nextInt(6) : Integer.MAX_VALUE,
                someNodes(filtered ? made.random.nextInt(2) : 0),
                avoided.stream()
                    .map(edge -> new Avoided(edge.id(), edge.source(), edge.target()))
                    .toList(),
                List.of(),
                someNodes(filtered ? made.random.nextInt(8) : 0),
                List.of(),
                null,
                least == 0
                    ? List.of()
                    : List.of(Condition.of(null, "w", Map.of("gte", List.of(least)), false)),
                List.of())
            .orNone();
    passing =
        made.edges.stream()
            .filter(
                edge ->
                    edge.weight() >= least
                        && !avoided.contains(edge)
                        && admits(edge.source())
                        && admits(edge.target()))
            .toList();
    Overlay overlay = made.overlay.without(filters.avoidRelationships(), made.meter);
    graph = new ImageGraph(overlay, filters.of(made.entry), made.meter);
    Shortcuts shortcuts =
        overlay.image.hasShortcuts() ? new Shortcuts(graph, made.entry, true) : null;
    reach =
        new Reachability(graph, overlay.image.landmarks(), shortcuts, overlay.drift, filters, null);
  }

  private long[] someNodes(int count) {
    return LongStream.generate(made::anyNode).limit(count).distinct().toArray();
  }

  private boolean admits(long node) {
    return Arrays.stream(filters.avoid()).noneMatch(each -> each == node);
  }

  private boolean stopsAt(long node) {
    return Arrays.stream(filters.stopAt()).anyMatch(each -> each == node);
  }

  private List<RandomGraph.Edge> turned(List<RandomGraph.Edge> edges) {
    return edges.stream()
        .map(edge -> new RandomGraph.Edge(edge.target(), edge.source(), edge.id(), edge.weight()))
        .toList();
  }

  private List<RandomGraph.Edge> takenFrom(long start, boolean along) {
    return (along ? passing : turned(passing))
        .stream().filter(edge -> edge.source() == start || !stopsAt(edge.source())).toList();
  }

  private Map<Long, Integer> hops(long start, boolean along) {
    Map<Long, Integer> hops = RandomGraph.hopsFrom(start, takenFrom(start, along));
    hops.values().removeIf(count -> count > filters.maxHops() || !admits(start));
    return hops;
  }

  private Set<Long> ids(int[] nodes) {
    Set<Long> ids = Arrays.stream(nodes).mapToObj(graph::id).collect(Collectors.toSet());
    assertEquals(nodes.length, ids.size(), "a node came twice");
    return ids;
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void pairTestsAndShortestPaths(long seed) {
    prepare(seed);
    for (long source : someNodes(12)) {
      Map<Long, Integer> expected = hops(source, true);
      for (long target : made.nodes) {
        assertEquals(
            expected.containsKey(target),
            reach.reaches(graph.number(source), graph.number(target)));
        int[] path = reach.path(graph.number(source), graph.number(target));
        assertEquals(expected.get(target), path == null ? null : Integer.valueOf(path.length - 1));
        for (PathStep step = path == null ? null : PathStep.along(graph, path);
            step != null && step.before != null;
            step = step.before) {
          PathStep taken = step;
          assertTrue(
              takenFrom(source, true).stream()
                  .anyMatch(
                      edge ->
                          edge.id() == taken.relationship
                              && edge.source() == taken.before.node
                              && edge.target() == taken.node));
        }
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void shortcutsAloneJudgeThePublishedGraph(long seed) {
    RandomGraph fresh =
        new RandomGraph(seed, 40, 0.05, RandomGraph.Kind.values()[1 + (int) seed % 3]);
    Graph image = new ImageGraph(fresh.overlay, fresh.entry.subgraph, fresh.meter);
    Shortcuts shortcuts = new Shortcuts(image, fresh.entry, true);
    long source = fresh.anyNode();
    Set<Long> reached = RandomGraph.hopsFrom(source, fresh.edges).keySet();
    for (long target : Arrays.stream(fresh.nodes).filter(node -> node != source).toArray()) {
      assertEquals(
          reached.contains(target) ? Verdict.YES : Verdict.NO,
          shortcuts.judge(image.number(source), image.number(target)));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void relativesAndCommonRelatives(long seed) {
    prepare(seed);
    boolean along = made.random.nextBoolean();
    long[] starts = someNodes(1 + made.random.nextInt(3));
    Set<Long> any = new HashSet<>();
    Set<Long> all = new HashSet<>(hops(starts[0], along).keySet());
    for (long start : starts) {
      hops(start, along).keySet().stream().filter(node -> node != start).forEach(any::add);
      all.retainAll(hops(start, along).keySet());
    }
    assertEquals(any, ids(Groups.all(graph, reach.walk(graph.numbers(starts), along, false))));
    assertEquals(all, ids(Groups.common(reach, graph.numbers(starts), along, true)));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void pairsBetweenTwoLists(long seed) {
    prepare(seed);
    boolean along = made.random.nextBoolean();
    long[] nodes = someNodes(90);
    long[] others = someNodes(1 + made.random.nextInt(60));
    Pairs pairs = new Pairs(reach, graph.numbers(nodes), graph.numbers(others), along);
    NodeList found = new NodeList(made.meter);
    for (int at = 0; at < nodes.length; at++) {
      pairs.partnersOf(at, found);
      assertEquals(
          Arrays.stream(others)
              .boxed()
              .filter(hops(nodes[at], along)::containsKey)
              .collect(Collectors.toSet()),
          ids(found.toArray()));
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void cycles(long seed) {
    prepare(seed);
    List<RandomGraph.Edge> open = passing.stream().filter(edge -> !stopsAt(edge.source())).toList();
    Set<Set<Long>> expected = new HashSet<>();
    for (long node : made.nodes) {
      Set<Long> members = new HashSet<>(RandomGraph.hopsFrom(node, open).keySet());
      members.retainAll(RandomGraph.hopsFrom(node, turned(open)).keySet());
      expected.add(members);
    }
    expected.removeIf(members -> members.size() == 1);
    assertEquals(
        expected, Groups.cycles(reach).stream().map(SearchTest::setOf).collect(Collectors.toSet()));
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aTableFromOneEndAnswersAsSingleCallsDo(long seed) {
    prepare(seed);
    long end = made.anyNode();
    boolean along = made.random.nextBoolean();
    AnswerTable members = AnswerTable.ofSearch(reach, end, along, AnswerTable.Kept.NOTHING);
    AnswerTable distances = AnswerTable.ofSearch(reach, end, along, AnswerTable.Kept.HOPS);
    AnswerTable paths = AnswerTable.ofSearch(reach, end, along, AnswerTable.Kept.PATHS);
    for (long other : made.nodes) {
      Integer hops = along ? hops(end, true).get(other) : hops(other, true).get(end);
      assertEquals(hops != null, members.placeOf(other) != AnswerTable.ABSENT);
      if (hops != null) {
        assertEquals(hops.longValue(), distances.number(distances.placeOf(other)));
        assertEquals(hops, paths.path(paths.placeOf(other)).hops);
      }
    }
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void scopesFromOneSideOrNeither(long seed) {
    prepare(seed);
    boolean along = made.random.nextBoolean();
    long[] starts = someNodes(made.random.nextInt(4));
    Set<Long> nodes = new HashSet<>();
    Set<RandomGraph.Edge> edges = new HashSet<>();
    for (long start : starts) {
      Map<Long, Integer> hops = hops(start, along);
      nodes.addAll(hops.keySet());
      takenFrom(start, along).stream()
          .filter(edge -> hops.getOrDefault(edge.source(), Integer.MAX_VALUE) < filters.maxHops())
          .forEach(edges::add);
    }
    assertScope(nodes, edges, along ? starts : null, along ? null : starts);
    edges = passing.stream().filter(edge -> !stopsAt(edge.source())).collect(Collectors.toSet());
    assertScope(
        edges.stream()
            .flatMap(edge -> Stream.of(edge.source(), edge.target()))
            .collect(Collectors.toSet()),
        edges,
        null,
        null);
  }

  @ParameterizedTest
  @MethodSource("seeds")
  void aScopeBetweenListsIsTheUnionOverItsPairs(long seed) {
    prepare(seed);
    long[] sources = someNodes(1 + made.random.nextInt(6));
    long[] targets = someNodes(1 + made.random.nextInt(12));
    Set<Long> nodes = new HashSet<>();
    Set<RandomGraph.Edge> edges = new HashSet<>();
    for (long source : sources) {
      Map<Long, Integer> ahead = hops(source, true);
      for (long target : Arrays.stream(targets).filter(ahead::containsKey).toArray()) {
        Map<Long, Integer> behind = RandomGraph.hopsFrom(target, turned(takenFrom(source, true)));
        nodes.add(target);
        for (RandomGraph.Edge edge : takenFrom(source, true)) {
          if (ahead.containsKey(edge.source())
              && behind.containsKey(edge.target())
              && ahead.get(edge.source()) + 1 + behind.get(edge.target()) <= filters.maxHops()) {
            edges.add(edge);
            nodes.add(edge.source());
          }
        }
      }
    }
    assertScope(nodes, edges, sources, targets);
  }

  private void assertScope(
      Set<Long> nodes, Set<RandomGraph.Edge> edges, long[] sources, long[] targets) {
    Scope scope = new ScopeReader(reach, ScopeReader.Detail.WEIGHTS, "w").read(sources, targets);
    Set<RandomGraph.Edge> found = new HashSet<>();
    for (int at = 0; at < scope.rows().edges(); at++) {
      assertTrue(
          found.add(
              new RandomGraph.Edge(
                  scope.ids()[scope.ownerOf(at)],
                  scope.ids()[scope.rows().nodes()[at]],
                  scope.relationships()[at],
                  scope.weights()[at])));
    }
    assertEquals(edges, found);
    assertEquals(nodes.size(), scope.size());
    assertEquals(
        nodes,
        setOf(new ScopeReader(reach, ScopeReader.Detail.ENDS, null).read(sources, targets).ids()));
  }

  private static Set<Long> setOf(long[] ids) {
    return Arrays.stream(ids).boxed().collect(Collectors.toSet());
  }
}
