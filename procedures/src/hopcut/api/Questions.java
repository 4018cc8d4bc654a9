package hopcut.api;

import hopcut.api.Procedures.CycleRow;
import hopcut.api.Procedures.NodePathRow;
import hopcut.api.Procedures.NodeRow;
import hopcut.api.Procedures.PairRow;
import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.neo4j.Store;
import hopcut.search.AnswerTable;
import hopcut.search.EdgeWalk;
import hopcut.search.Groups;
import hopcut.search.IndexReader;
import hopcut.search.Pairs;
import hopcut.search.PathStep;
import hopcut.search.Reachability;
import hopcut.search.ScopeReader;
import hopcut.search.Walk;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** The questions about the relatives of some nodes. A null argument gives null, or no rows. */
final class Questions {
  private static final int COUNTED_PART = 1024;
  private static final int PAIRS_PER_PART = 1 << 19;

  /** Stands for the end that counts share: they all use one table. */
  private static final long EVERY_NODE = 0;

  /** For each node and edge, about the least that counting for all nodes takes. */
  private static final int STEPS_TO_COUNT_ALL = 48;

  private Questions() {}

  static Stream<NodeRow> relatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Arguments.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    return new WalkedRows<NodeRow>(new IndexReader(tx, index, options.filters), options) {
      @Override
      protected Walk begin(Reachability reach) {
        return reach.walk(reach.graph.numbers(starts), along, options.get(Options.INCLUDE_SELF));
      }

      @Override
      protected NodeRow row(Node node, int place) {
        return new NodeRow(node);
      }
    }.stream();
  }

  static Stream<NodePathRow> paths(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Arguments.nodes(nodes, "nodes");
    if (index == null) {
      return Stream.empty();
    }
    return new WalkedRows<NodePathRow>(new IndexReader(tx, index, options.filters), options) {
      private final List<PathStep> paths = new ArrayList<>();

      @Override
      protected Walk begin(Reachability reach) {
        EdgeWalk walk =
            reach.nearestFirst(
                reach.graph.numbers(starts), along, options.get(Options.INCLUDE_SELF));
        walk.keepPaths(along, paths);
        return (found, wanted) -> {
          paths.clear();
          return walk.list(found, wanted);
        };
      }

      @Override
      protected NodePathRow row(Node node, int place) {
        PathStep path = paths.get(place);
        return new NodePathRow(node, path.hops, new FoundPath(reader.store, path, false));
      }
    }.stream();
  }

  static Long countRelatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    long[] starts = Arguments.nodes(nodes, "nodes");
    if (index == null || nodes == null) {
      Options.of(config, Options.OF_SETS);
      return null;
    }
    RepeatedCalls.Series series =
        RepeatedCalls.series(tx, Boolean.valueOf(along), index, config, Options.OF_SETS);
    Options options = series.options;
    boolean tabulable = starts.length == 1 && options.filters.isTransitive();
    RepeatedCalls.Kept kept = tabulable ? series.kept(tx, EVERY_NODE, EVERY_NODE) : null;
    int place = kept == null ? AnswerTable.ABSENT : kept.table().placeOf(starts[0]);
    if (place != AnswerTable.ABSENT) {
      return kept.table().number(place);
    }
    try (IndexReader reader = series.reader(tx)) {
      long count = reader.answer(reach -> count(reach, starts, along, options, reader.store));
      long least =
          STEPS_TO_COUNT_ALL * (reader.entry().number("nodes") + reader.entry().number("edges"));
      if (tabulable
          && kept == null
          && series.isDue(EVERY_NODE, along, reader.store.meter.spent(), least)) {
        series.attempt(reader, EVERY_NODE, along, same -> countAll(same, options, along));
      }
      return count;
    }
  }

  private static long count(
      Reachability reach, long[] starts, boolean along, Options options, Store store) {
    Walk walk = reach.walk(reach.graph.numbers(starts), along, options.get(Options.INCLUDE_SELF));
    LongPredicate wanted = options.get(Options.LABELS) == null ? null : options.labelTest(store);
    NodeList part = new NodeList(store.meter);
    long count = 0;
    for (boolean more = true; more; part.clear()) {
      more = walk.list(part, COUNTED_PART);
      count += part.size();
      for (int at = 0; wanted != null && at < part.size(); at++) {
        count -= wanted.test(reach.graph.id(part.get(at))) ? 0 : 1;
      }
    }
    return count;
  }

  private static AnswerTable countAll(IndexReader reader, Options options, boolean along) {
    AskedScope whole = new AskedScope(reader, options, ScopeReader.Detail.ENDS, null, null);
    return AnswerTable.of(whole.scope.ids(), whole.relatives().apply(along), whole.meter);
  }

  static Stream<PairRow> pairs(
      Transaction tx, String index, Object sources, Object targets, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    long[] from = Arguments.nodes(sources, "sources");
    long[] to = Arguments.nodes(targets, "targets");
    if (index == null) {
      return Stream.empty();
    }
    boolean along = from.length <= to.length;
    long[] fewer = along ? from : to;
    return new PartedRows<PairRow>(new IndexReader(tx, index, options.filters)) {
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
    long[] given = Arguments.nodes(nodes, "nodes");
    return NumberedRows.stream(
        tx,
        index,
        options,
        reader -> {
          long[] found =
              reader.answer(
                  reach -> {
                    int[] common =
                        Groups.common(
                            reach,
                            reach.graph.numbers(given),
                            along,
                            options.get(Options.INCLUDE_SELF));
                    int[] listed =
                        options.get(Options.LOWEST) ? Groups.lowest(reach, common, along) : common;
                    return Arrays.stream(listed)
                        .mapToLong(reach.graph::id)
                        .filter(options.labelTest(reader.store))
                        .toArray();
                  });
          return new NumberedRows<>(
              found.length, at -> new NodeRow(reader.store.node(found[at])), reader.store.meter);
        });
  }

  static Stream<NodeRow> between(
      Transaction tx, String index, Object sources, Object targets, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] from = Arguments.nodes(sources, "sources");
    long[] to = Arguments.nodes(targets, "targets");
    return NumberedRows.stream(
        tx,
        index,
        options,
        reader -> {
          AskedScope asked = new AskedScope(reader, options, ScopeReader.Detail.ENDS, from, to);
          return asked.labelledRows(at -> new NodeRow(asked.node(at)));
        });
  }

  static Stream<CycleRow> cycles(Transaction tx, String index, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_CYCLES);
    if (index == null) {
      return Stream.empty();
    }
    try (IndexReader reader = new IndexReader(tx, index, options.filters)) {
      return reader.answer(Groups::cycles).stream()
          .map(cycle -> new CycleRow(Arrays.stream(cycle).mapToObj(reader.store::node).toList()));
    }
  }
}
