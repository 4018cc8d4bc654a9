package hopcut.api;

import hopcut.passes.Dominators;
import hopcut.passes.Levels;
import hopcut.passes.Redundancy;
import hopcut.passes.RollUp;
import hopcut.search.ScopeReader;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;

/**
 * The questions about a whole scope: the subgraph that `sources`, `targets` and the filters choose.
 * Each reads the scope, makes one pass over it, and streams the rows.
 */
public class ScopeProcedures {
  public record EdgeRow(Relationship relationship, Node source, Node target) {}

  public record LevelRow(Node node, long depth, long height, long component) {}

  public record CountRow(Node node, long descendants, long ancestors) {}

  public record ValueRow(Node node, double value) {}

  public record DominatorRow(Node node, Node dominator, long dominated) {}

  @Context public Transaction tx;

  @NotThreadSafe
  @Procedure(name = "hopcut.edges", mode = Mode.READ, eager = true)
  @Description("Every relationship of a scope, with its ends in the direction of the index.")
  public Stream<EdgeRow> edges(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_SCOPES,
        ScopeReader.Detail.RELATIONSHIPS,
        asked -> asked.edgeRows(asked.oncePerRelationship()));
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.redundant", mode = Mode.READ, eager = true)
  @Description("Relationships of a scope that can all be deleted with no reachable pair lost.")
  public Stream<EdgeRow> redundant(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_SCOPES,
        ScopeReader.Detail.RELATIONSHIPS,
        asked -> asked.edgeRows(Redundancy.of(asked.scope.rows(), asked.meter)::get));
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.levels", mode = Mode.READ, eager = true)
  @Description(
      "For each node of a scope, the longest paths into it and out of it. A cycle counts as one"
          + " node.")
  public Stream<LevelRow> levels(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_NODE_TABLES,
        ScopeReader.Detail.ENDS,
        asked -> {
          Levels levels = Levels.of(asked.scope.rows(), asked.meter);
          int[] depth = asked.scope.along() ? levels.depth() : levels.height();
          int[] height = asked.scope.along() ? levels.height() : levels.depth();
          return asked.labelledRows(
              at -> new LevelRow(asked.node(at), depth[at], height[at], levels.component()[at]));
        });
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.counts", mode = Mode.READ, eager = true)
  @Description("For each node of a scope, how many descendants and ancestors it has there.")
  public Stream<CountRow> counts(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_COUNTS,
        ScopeReader.Detail.ENDS,
        asked -> {
          Function<Boolean, int[]> relatives = asked.relatives();
          int[] descendants = relatives.apply(true);
          int[] ancestors = relatives.apply(false);
          return new NumberedRows<>(
              asked.scope.size(),
              at -> new CountRow(asked.node(at), descendants[at], ancestors[at]),
              asked.meter);
        });
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.rollUp", mode = Mode.READ, eager = true)
  @Description(
      "For each node of a scope, the weights combined along each path to it and across those"
          + " paths.")
  public Stream<ValueRow> rollUp(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_ROLL_UPS,
        ScopeReader.Detail.WEIGHTS,
        asked -> {
          RollUp rollUp =
              new RollUp(asked.options.get(Options.ALONG), asked.options.get(Options.ACROSS));
          double[] values = new Weighing(asked.reader, asked.options, asked.scope).rolledUp(rollUp);
          return asked.labelledRows(at -> new ValueRow(asked.node(at), values[at]));
        });
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.dominators", mode = Mode.READ, eager = true)
  @Description(
      "For each node of a scope, the nearest node on every path to it, and how many nodes only it"
          + " leads to.")
  public Stream<DominatorRow> dominators(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return ask(
        index,
        config,
        Options.OF_NODE_TABLES,
        ScopeReader.Detail.ENDS,
        asked -> {
          Dominators tree =
              new Dominators(
                  asked.scope.rows(), asked.scope.startsOrRoots(asked.meter), asked.meter);
          return asked.labelledRows(
              at ->
                  new DominatorRow(
                      asked.node(at),
                      tree.dominator[at] == Dominators.NONE ? null : asked.node(tree.dominator[at]),
                      tree.dominated[at]));
        });
  }

  private <T> Stream<T> ask(
      String index,
      Map<String, Object> config,
      List<Option<?>> allowed,
      ScopeReader.Detail detail,
      Function<AskedScope, NumberedRows<T>> pass) {
    Options options = Options.of(config, allowed);
    long[] sources = options.ends(Options.SOURCES);
    long[] targets = options.ends(Options.TARGETS);
    if (sources == null && targets == null && options.filters.maxHops() != Integer.MAX_VALUE) {
      throw new IllegalArgumentException(
          "maxHops needs sources or targets to count the hops from.");
    }
    return NumberedRows.stream(
        tx,
        index,
        options,
        reader -> pass.apply(new AskedScope(reader, options, detail, sources, targets)));
  }
}
