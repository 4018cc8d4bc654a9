package hopcut.api;

import hopcut.api.Procedures.CycleRow;
import hopcut.api.Procedures.NodeRow;
import hopcut.api.Procedures.PairRow;
import hopcut.api.Procedures.PathRow;
import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.neo4j.Store;
import hopcut.search.Groups;
import hopcut.search.IndexReader;
import hopcut.search.Pairs;
import hopcut.search.Reachability;
import hopcut.search.Walk;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** The questions that Cypher can ask. A null argument gives null, or no rows. */
final class Questions {
  private static final int FIRST_PART = 64;
  private static final int LARGEST_PART = 8192;
  private static final int PAIRS_PER_PART = 1 << 19;

  private Questions() {}

  static Boolean reaches(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return null;
    }
    try (IndexReader reader = new IndexReader(tx, index)) {
      return reader.answerPairs(
          reach -> reach.reaches(number(reach, source), number(reach, target), options.limits()));
    }
  }

  private static int number(Reachability reach, Node node) {
    return reach.graph.number(Store.id(node));
  }

  static Stream<PathRow> path(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index)) {
      while (true) {
        FoundPath path =
            reader.answerPairs(
                reach -> {
                  int[] nodes =
                      reach.path(number(reach, source), number(reach, target), options.limits());
                  return nodes == null ? null : FoundPath.along(reader.store, reach.graph, nodes);
                });
        if (path != FoundPath.BROKEN) {
          return path == null ? Stream.empty() : Stream.of(new PathRow(path));
        }
      }
    }
  }

  static Stream<NodeRow> relatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    return new PartedRows<NodeRow>(new IndexReader(tx, index)) {
      private final LongPredicate wanted = options.labelTest(reader.store);
      private Graph graph;
      private Walk walk;
      private int size = FIRST_PART;

      @Override
      protected boolean fill() {
        if (walk != null) {
          return walk.list(part, size = Math.min(LARGEST_PART, 4 * size));
        }
        return reader.answer(
            reach -> {
              graph = reach.graph;
              walk = reach.walk(graph.numbers(starts), along, options.limits());
              part.clear();
              return walk.list(part, reader.resumable() ? size : Integer.MAX_VALUE);
            });
      }

      @Override
      protected NodeRow take() {
        long node = graph.id(part.get(position++));
        return wanted.test(node) ? new NodeRow(reader.store.node(node)) : null;
      }
    }.stream();
  }

  static Long countRelatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    if (index == null || nodes == null) {
      return null;
    }
    try (IndexReader reader = new IndexReader(tx, index)) {
      LongPredicate wanted = options.labelTest(reader.store);
      return reader.answer(
          reach -> {
            Walk walk = reach.walk(reach.graph.numbers(starts), along, options.limits());
            NodeList part = new NodeList(reader.store.meter);
            long count = 0;
            for (boolean more = true; more; part.clear()) {
              more = walk.list(part, 16 * FIRST_PART);
              count += part.size();
              for (int at = 0; options.labels() != null && at < part.size(); at++) {
                count -= wanted.test(reach.graph.id(part.get(at))) ? 0 : 1;
              }
            }
            return count;
          });
    }
  }

  static Stream<PairRow> pairs(Transaction tx, String index, Object sources, Object targets) {
    long[] from = Options.nodes(sources, "sources");
    long[] to = Options.nodes(targets, "targets");
    if (index == null) {
      return Stream.empty();
    }
    boolean along = from.length <= to.length;
    long[] fewer = along ? from : to;
    return new PartedRows<PairRow>(new IndexReader(tx, index)) {
      private Graph graph;
      private int next;
      private long held;

      @Override
      protected boolean fill() {
        reader.store.meter.releaseTo(held);
        next = reader.answerPairs(this::findPairs);
        held = Math.max(held, 8L * part.size());
        return next < fewer.length;
      }

      private int findPairs(Reachability reach) {
        graph = reach.graph;
        part.clear();
        int[] others = graph.numbers(along ? to : from);
        Pairs pairs = new Pairs(reach, others, along);
        NodeList partners = new NodeList(reader.store.meter);
        int at = next;
        // Each part numbers the others again, so it must be large enough to pay for that.
        while (at < fewer.length
            && part.size() / 2 < Math.max(PAIRS_PER_PART, 4L * others.length)) {
          int node = graph.number(fewer[at++]);
          pairs.partnersOf(node, partners);
          for (int each = 0; each < partners.size(); each++) {
            part.add(along ? node : partners.get(each));
            part.add(along ? partners.get(each) : node);
          }
        }
        return at;
      }

      @Override
      protected PairRow take() {
        Node source = reader.store.node(graph.id(part.get(position++)));
        return new PairRow(source, reader.store.node(graph.id(part.get(position++))));
      }
    }.stream();
  }

  static Stream<NodeRow> common(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_COMMON);
    long[] given = Options.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index)) {
      long[] found =
          reader.answer(
              reach ->
                  Arrays.stream(
                          Groups.common(reach, reach.graph.numbers(given), along, options.lowest()))
                      .mapToLong(reach.graph::id)
                      .filter(options.labelTest(reader.store))
                      .toArray());
      return Arrays.stream(found).mapToObj(node -> new NodeRow(reader.store.node(node)));
    }
  }

  static Stream<CycleRow> cycles(Transaction tx, String index) {
    if (index == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index)) {
      List<long[]> cycles = reader.answer(reach -> Groups.cycles(reach.graph));
      return cycles.stream()
          .map(cycle -> new CycleRow(Arrays.stream(cycle).mapToObj(reader.store::node).toList()));
    }
  }
}
