package hopcut.api;

import hopcut.api.Procedures.CycleRow;
import hopcut.api.Procedures.NodeRow;
import hopcut.api.Procedures.PairRow;
import hopcut.api.Procedures.PathRow;
import hopcut.api.Procedures.WayRow;
import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.neo4j.Store;
import hopcut.search.EdgeWalk;
import hopcut.search.Groups;
import hopcut.search.IndexReader;
import hopcut.search.Pairs;
import hopcut.search.Reachability;
import hopcut.search.Walk;
import hopcut.search.Way;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** The questions that Cypher can ask. A null argument gives null, or no rows. */
final class Questions {
  private static final int COUNTED_PART = 1024;
  private static final int PAIRS_PER_PART = 1 << 19;

  private Questions() {}

  static Boolean reaches(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return null;
    }
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      return reader.answerPairs(
          reach -> reach.reaches(number(reach, source), number(reach, target)));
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
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      while (true) {
        // Null if there is none, and empty if a commit has just cut it.
        Optional<Way> way =
            reader.answerPairs(
                reach -> {
                  int[] nodes = reach.path(number(reach, source), number(reach, target));
                  return nodes == null ? null : Optional.ofNullable(Way.along(reach.graph, nodes));
                });
        if (way == null) {
          return Stream.empty();
        }
        if (way.isPresent()) {
          return Stream.of(new PathRow(new FoundPath(reader.store, way.get())));
        }
      }
    }
  }

  static Long distance(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return null;
    }
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      int[] nodes =
          reader.answerPairs(reach -> reach.path(number(reach, source), number(reach, target)));
      return nodes == null ? null : Long.valueOf(nodes.length - 1);
    }
  }

  static Stream<NodeRow> relatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    return new WalkedRows<NodeRow>(new IndexReader(tx, index, options.limits()), options) {
      @Override
      protected Walk begin(Reachability reach) {
        return reach.walk(reach.graph.numbers(starts), along, options.includeSelf());
      }

      @Override
      protected NodeRow row(Node node, int place) {
        return new NodeRow(node);
      }
    }.stream();
  }

  static Stream<WayRow> paths(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    return new WalkedRows<WayRow>(new IndexReader(tx, index, options.limits()), options) {
      private final List<Way> ways = new ArrayList<>();

      @Override
      protected Walk begin(Reachability reach) {
        EdgeWalk walk =
            reach.nearestFirst(reach.graph.numbers(starts), along, options.includeSelf());
        walk.keepWays(along, ways);
        return (found, wanted) -> {
          ways.clear();
          return walk.list(found, wanted);
        };
      }

      @Override
      protected WayRow row(Node node, int place) {
        Way way = ways.get(place);
        return new WayRow(node, way.hops, new FoundPath(reader.store, way));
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
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      LongPredicate wanted = options.labelTest(reader.store);
      return reader.answer(
          reach -> {
            Walk walk = reach.walk(reach.graph.numbers(starts), along, options.includeSelf());
            NodeList part = new NodeList(reader.store.meter);
            long count = 0;
            for (boolean more = true; more; part.clear()) {
              more = walk.list(part, COUNTED_PART);
              count += part.size();
              for (int at = 0; options.labels() != null && at < part.size(); at++) {
                count -= wanted.test(reach.graph.id(part.get(at))) ? 0 : 1;
              }
            }
            return count;
          });
    }
  }

  static Stream<PairRow> pairs(
      Transaction tx, String index, Object sources, Object targets, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    long[] from = Options.nodes(sources, "sources");
    long[] to = Options.nodes(targets, "targets");
    if (index == null) {
      return Stream.empty();
    }
    boolean along = from.length <= to.length;
    long[] fewer = along ? from : to;
    return new PartedRows<PairRow>(new IndexReader(tx, index, options.limits())) {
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
        int[] nodes = graph.numbers(fewer);
        Pairs pairs = new Pairs(reach, nodes, others, along);
        NodeList partners = new NodeList(reader.store.meter);
        int at = next;
        // Each part numbers the lists again, so it must be large enough to pay for that.
        while (at < fewer.length
            && part.size() / 2 < Math.max(PAIRS_PER_PART, 4L * others.length)) {
          int node = nodes[at];
          pairs.partnersOf(at++, partners);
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
    return listed(
        tx,
        index,
        options,
        reach -> {
          int[] common =
              Groups.common(reach, reach.graph.numbers(given), along, options.includeSelf());
          return options.lowest() ? Groups.lowest(reach, common, along) : common;
        });
  }

  static Stream<NodeRow> between(
      Transaction tx, String index, Object sources, Object targets, Map<String, Object> config) {
    long[] from = Options.nodes(sources, "sources");
    long[] to = Options.nodes(targets, "targets");
    return listed(
        tx,
        index,
        Options.of(config, Options.OF_SETS),
        reach -> Groups.between(reach, reach.graph.numbers(from), reach.graph.numbers(to)));
  }

  private static Stream<NodeRow> listed(
      Transaction tx, String index, Options options, Function<Reachability, int[]> question) {
    if (index == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      long[] found =
          reader.answer(
              reach ->
                  Arrays.stream(question.apply(reach))
                      .mapToLong(reach.graph::id)
                      .filter(options.labelTest(reader.store))
                      .toArray());
      return Arrays.stream(found).mapToObj(node -> new NodeRow(reader.store.node(node)));
    }
  }

  static Stream<CycleRow> cycles(Transaction tx, String index, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_CYCLES);
    if (index == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index, options.limits())) {
      return reader.answer(Groups::cycles).stream()
          .map(cycle -> new CycleRow(Arrays.stream(cycle).mapToObj(reader.store::node).toList()));
    }
  }
}
