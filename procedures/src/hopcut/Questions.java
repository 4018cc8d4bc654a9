package hopcut;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Spliterators;
import java.util.function.Function;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Transaction;

/** The questions that Cypher can ask. A null argument gives null, or no rows. */
final class Questions {
  private static final Options PLAIN = Options.of(null, List.of());

  /** A search that ends before this costs less than asking the index whether it can succeed. */
  private static final int NODES_BEFORE_ASKING = 32;

  private Questions() {}

  static Boolean reaches(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return null;
    }
    long from = Store.id(source);
    long to = Store.id(target);
    try (Call call = new Call(tx, index)) {
      return call.answer(
          reach ->
              options.limitsPaths()
                  ? search(call, reach, from, to, options) != null
                  : reach.reaches(from, to));
    }
  }

  /** A search that has found a shortest path, or null. */
  private static Search search(Call call, Reach reach, long source, long target, Options options) {
    if (options.avoids(source) || options.avoids(target)) {
      return null;
    }
    Search search = call.live().search(source, target, options.avoid());
    search.ahead.keepRelationships();
    search.behind.keepRelationships();
    LongPredicate hopeless =
        node -> search.visited() == NODES_BEFORE_ASKING && !reach.mayReach(source, target);
    search.meets(options.maxHops(), hopeless, hopeless);
    return search.met() ? search : null;
  }

  static Stream<Path> path(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    Options options = Options.of(config, Options.OF_SEARCHES);
    if (index == null || source == null || target == null) {
      return Stream.empty();
    }
    try (Call call = new Call(tx, index)) {
      return Stream.ofNullable(
          call.answer(reach -> path(call, reach, Store.id(source), Store.id(target), options)));
    }
  }

  private static Path path(Call call, Reach reach, long source, long target, Options options) {
    Search search = search(call, reach, source, target, options);
    if (search == null) {
      return null;
    }
    try {
      return FoundPath.along(call.store, source, search.relationships());
    } catch (NotFoundException deletedJustNow) {
      return path(call, reach, source, target, options);
    }
  }

  static Stream<Node> relatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    return streaming(
        tx,
        index,
        call ->
            StreamSupport.longStream(
                    Spliterators.spliteratorUnknownSize(
                        new Relatives(call, starts, along, options), 0),
                    false)
                .mapToObj(call.store::node));
  }

  static Long countRelatives(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_SETS);
    long[] starts = Options.nodes(nodes, "nodes");
    if (index == null || nodes == null) {
      return null;
    }
    try (Call call = new Call(tx, index)) {
      return call.steady(() -> (long) new Relatives(call, starts, along, options).toList().size());
    }
  }

  static Stream<Node[]> pairs(Transaction tx, String index, Object sources, Object targets) {
    long[] from = Options.nodes(sources, "sources");
    long[] to = Options.nodes(targets, "targets");
    return streaming(tx, index, call -> StreamSupport.stream(new Pairs(call, from, to), false));
  }

  static Stream<Node> common(
      Transaction tx, String index, Object nodes, Map<String, Object> config, boolean along) {
    Options options = Options.of(config, Options.OF_COMMON);
    long[] given = Options.nodes(nodes, "nodes");
    return streaming(
        tx,
        index,
        call -> {
          LongArrayList common = call.steady(() -> common(call, given, options.lowest(), along));
          if (options.labels() != null) {
            int[] labels = call.store.labelIds(options.labels());
            common.removeIf(node -> !call.store.hasAnyLabel(node, labels));
          }
          return Arrays.stream(common.toArray()).mapToObj(call.store::node);
        });
  }

  private static LongArrayList common(Call call, long[] given, boolean lowest, boolean along) {
    LongArrayList common = null;
    for (long node : given) {
      LongArrayList own = new Relatives(call, new long[] {node}, along, PLAIN).toList().with(node);
      if (common != null) {
        NodeSet shared = NodeSet.of(common.toArray());
        own.removeIf(other -> !shared.contains(other));
      }
      common = own;
      if (common.isEmpty()) {
        break;
      }
    }
    if (common == null) {
      return new LongArrayList();
    }
    NodeSet excluded = NodeSet.of(given);
    if (lowest) {
      Neighbours towardsGiven = along ? call.live().backward : call.live().forward;
      return new Components(common.toArray(), towardsGiven).sinks(excluded);
    }
    common.removeIf(excluded::contains);
    return common;
  }

  static Stream<List<Node>> cycles(Transaction tx, String index) {
    return streaming(
        tx,
        index,
        call ->
            call.steady(() -> new Components(sources(call), call.live().forward).cycles()).stream()
                .map(
                    cycle ->
                        IntStream.range(0, cycle.size())
                            .mapToObj(member -> call.store.node(cycle.get(member)))
                            .toList()));
  }

  private static long[] sources(Call call) {
    NodeSet seen = new NodeSet();
    LongArrayList sources = new LongArrayList();
    try (Edges edges = new Edges(call.store, call.entry().definition)) {
      for (LongArrayList page; (page = edges.nextPage()).notEmpty(); ) {
        for (int at = 0; at < page.size(); at += 3) {
          if (seen.add(page.get(at))) {
            sources.add(page.get(at));
          }
        }
      }
    }
    return sources.toArray();
  }

  /** The call's cursors stay open until Neo4j closes the stream. */
  private static <T> Stream<T> streaming(
      Transaction tx, String index, Function<Call, Stream<T>> rows) {
    if (index == null) {
      return Stream.empty();
    }
    Call call = new Call(tx, index);
    try {
      return rows.apply(call).onClose(call::close);
    } catch (RuntimeException error) {
      call.close();
      throw error;
    }
  }
}
