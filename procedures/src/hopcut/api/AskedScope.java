package hopcut.api;

import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import hopcut.passes.Counts;
import hopcut.search.IndexReader;
import hopcut.search.Scope;
import hopcut.search.ScopeReader;
import java.util.Arrays;
import java.util.Collections;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.function.IntPredicate;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;

/** One call's scope, with what turns its numbers into rows. */
final class AskedScope {
  final IndexReader reader;
  final Options options;
  final Scope scope;
  final Meter meter;

  /** The node whose row held the latest edge. */
  private int owner;

  AskedScope(
      IndexReader reader,
      Options options,
      ScopeReader.Detail detail,
      long[] sources,
      long[] targets) {
    this.reader = reader;
    this.options = options;
    meter = reader.store.meter;
    scope =
        reader.answer(
            reach ->
                new ScopeReader(reach, detail, options.get(Options.WEIGHT)).read(sources, targets));
  }

  Node node(int at) {
    return reader.store.node(scope.ids()[at]);
  }

  /** A row for each node that has one of the labels asked for. */
  <T> NumberedRows<T> labelledRows(IntFunction<T> row) {
    LongPredicate wanted = options.labelTest(reader.store);
    return new NumberedRows<>(
        scope.size(), at -> wanted.test(scope.ids()[at]) ? row.apply(at) : null, meter);
  }

  /** A row for each of the positions that are listed. */
  NumberedRows<ScopeProcedures.EdgeRow> edgeRows(IntPredicate listed) {
    return new NumberedRows<>(
        scope.rows().edges(), at -> listed.test(at) ? edgeRow(at) : null, meter);
  }

  private ScopeProcedures.EdgeRow edgeRow(int position) {
    return new ScopeProcedures.EdgeRow(
        reader.store.relationship(scope.relationships()[position]),
        node(end(position, true)),
        node(end(position, false)));
  }

  /** An edge's source or target in the index's direction. Positions must not fall. */
  private int end(int position, boolean source) {
    while (scope.rows().to(owner) <= position) {
      owner++;
    }
    return source == scope.along() ? owner : scope.rows().nodes()[position];
  }

  /** Of a relationship that makes an edge each way, it keeps the one in the stored direction. */
  IntPredicate oncePerRelationship() {
    Subgraph subgraph = reader.entry().subgraph;
    if (Collections.disjoint(subgraph.forward(), subgraph.backward())) {
      return position -> true;
    }
    meter.hold(48L * scope.relationships().length);
    LongHashSet seen = new LongHashSet();
    LongHashSet twice = new LongHashSet();
    for (long relationship : scope.relationships()) {
      meter.spend(8);
      (seen.add(relationship) ? seen : twice).add(relationship);
    }
    return position -> !twice.contains(scope.relationships()[position]) || isAsStored(position);
  }

  private boolean isAsStored(int position) {
    try {
      return Store.id(reader.store.relationship(scope.relationships()[position]).getStartNode())
          == scope.ids()[end(position, true)];
    } catch (NotFoundException deletedSince) {
      return end(position, true) < end(position, false);
    }
  }

  /**
   * By node, its descendants for true and its ancestors for false, as `labels` and `includeSelf`
   * count them.
   */
  Function<Boolean, int[]> relatives() {
    LongPredicate wanted = options.labelTest(reader.store);
    meter.hold(4L * scope.size());
    int[] counted =
        IntStream.range(0, scope.size()).filter(at -> wanted.test(scope.ids()[at])).toArray();
    if (options.get(Options.LABELS) != null) {
      reader.noteStoreRead();
    }
    Counts counts = new Counts(scope.rows(), counted, options.get(Options.ERROR), meter);
    return along -> {
      int[] found = counts.of(along == scope.along());
      if (!options.get(Options.INCLUDE_SELF)) {
        Arrays.stream(counted).forEach(node -> found[node]--);
      }
      return found;
    };
  }
}
