package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.Neighbours;
import hopcut.image.NodeList;
import hopcut.image.NodeMap;
import hopcut.image.Relationships;
import hopcut.image.Rows;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import hopcut.passes.Between;
import java.util.Arrays;
import java.util.BitSet;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.DoubleArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** Reads a {@link Scope} from one state of a graph, at a cost in proportion to what it reaches. */
public final class ScopeReader {
  /** What is read of each edge beside its ends. */
  public enum Detail {
    ENDS,
    RELATIONSHIPS,
    WEIGHTS
  }

  private final Reachability reach;
  private final Graph graph;
  private final Meter meter;
  private final Detail detail;
  private final String weight;
  private final NodeMap places;
  private final NodeList nodes;
  private final NodeList offsets;
  private final NodeList targets;
  private final LongArrayList relationships = new LongArrayList();
  private final DoubleArrayList weights = new DoubleArrayList();
  private final Relationships.Sink collector = this::collect;
  private IntPredicate enters;

  /** `weight` names a property, and may be null. */
  public ScopeReader(Reachability reach, Detail detail, String weight) {
    this.reach = reach;
    this.detail = detail;
    this.weight = weight;
    graph = reach.graph;
    meter = graph.meter();
    places = new NodeMap(graph);
    nodes = new NodeList(meter);
    offsets = new NodeList(meter);
    targets = new NodeList(meter);
    offsets.add(0);
    enters = reach.filtered::admits;
  }

  /** Either list of ids is null if it was not given. */
  public Scope read(long[] sourceIds, long[] targetIds) {
    if (sourceIds == null) {
      return targetIds == null ? whole() : from(graph.numbers(targetIds), false);
    }
    return targetIds == null
        ? from(graph.numbers(sourceIds), true)
        : between(graph.numbers(sourceIds), graph.numbers(targetIds));
  }

  private Scope whole() {
    Relationships rows = rows(true);
    NodeList candidates = graph.sources();
    for (int at = 0; at < candidates.size(); at++) {
      int node = candidates.get(at);
      meter.spend(2);
      if (places.get(node) != NodeMap.ABSENT
          || !enters.test(node)
          || reach.filtered.stopsAt(node)) {
        continue;
      }
      int edges = targets.size();
      place(node);
      while (expanded() < nodes.size()) {
        expandNext(rows, !reach.filtered.stopsAt(nodes.get(expanded())));
      }
      if (targets.size() == edges) {
        // It belongs only if an edge turns out to lead to it.
        places.put(node, NodeMap.ABSENT);
        nodes.resize(nodes.size() - 1);
        offsets.resize(offsets.size() - 1);
      }
    }
    return finished(true, null);
  }

  private Scope from(int[] given, boolean along) {
    Relationships rows = rows(along);
    Arrays.stream(given).filter(enters).forEach(this::place);
    int[] starts = IntStream.range(0, nodes.size()).toArray();
    for (int hops = 0; expanded() < nodes.size(); hops++) {
      for (int levelEnd = nodes.size(); expanded() < levelEnd; ) {
        expandNext(
            rows,
            hops < reach.maxHops && (hops == 0 || !reach.filtered.stopsAt(nodes.get(expanded()))));
      }
    }
    return finished(along, starts);
  }

  private Scope between(int[] sources, int[] ends) {
    IntPredicate mayLeadThere = reach.mayLeadTo(ends);
    enters = node -> mayLeadThere.test(node) && reach.filtered.admits(node);
    Scope reached = from(sources, true);
    BitSet stops = new BitSet();
    Arrays.stream(reached.starts())
        .filter(start -> reach.filtered.stopsAt(nodes.get(start)))
        .forEach(stops::set);
    BitSet wanted = new BitSet();
    Arrays.stream(ends)
        .map(places::get)
        .filter(place -> place != NodeMap.ABSENT)
        .forEach(wanted::set);
    return reached.restrictedTo(
        new Between(reached.rows(), reached.starts(), stops, wanted, reach.maxHops, meter), meter);
  }

  private Relationships rows(boolean along) {
    if (detail != Detail.ENDS) {
      return graph.relationships(along, weight);
    }
    Neighbours others = graph.edges(along);
    return (node, sink) -> {
      others.open(node);
      do {
        for (int at = others.from; at < others.to; at++) {
          collect(others.nodes[at], Store.END, 1);
        }
      } while (others.next());
    };
  }

  private int expanded() {
    return offsets.size() - 1;
  }

  private void expandNext(Relationships rows, boolean leaves) {
    meter.spend(8);
    if (leaves) {
      rows.forEach(nodes.get(expanded()), collector);
    }
    offsets.add(targets.size());
  }

  private void collect(int other, long relationship, double itsWeight) {
    meter.spend(4);
    int place = places.get(other);
    if (place == NodeMap.ABSENT && !enters.test(other)) {
      return;
    }
    targets.add(place == NodeMap.ABSENT ? place(other) : place);
    if (detail != Detail.ENDS) {
      // The lists have room to grow, and are copied once.
      meter.hold(3 * Long.BYTES * (detail == Detail.WEIGHTS ? 2 : 1));
      relationships.add(relationship);
    }
    if (detail == Detail.WEIGHTS) {
      weights.add(itsWeight);
    }
  }

  private int place(int node) {
    places.put(node, nodes.size());
    nodes.add(node);
    return nodes.size() - 1;
  }

  private Scope finished(boolean along, int[] starts) {
    meter.hold((long) Long.BYTES * nodes.size());
    long[] ids = new long[nodes.size()];
    Arrays.setAll(ids, at -> graph.id(nodes.get(at)));
    return new Scope(
        ids,
        new Rows(offsets.toArray(), targets.toArray()),
        along,
        starts,
        detail == Detail.ENDS ? null : relationships.toArray(),
        detail == Detail.WEIGHTS ? weights.toArray() : null);
  }
}
