package hopcut.api;

import hopcut.catalog.NodeNames;
import hopcut.neo4j.Meter;
import hopcut.passes.CheapestPaths;
import hopcut.passes.Refusal;
import hopcut.passes.RollUp;
import hopcut.search.IndexReader;
import hopcut.search.PathStep;
import hopcut.search.Scope;
import hopcut.search.ScopeReader;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;

/** The passes over weights, with errors that name the relationship or the nodes at fault. */
final class Weighing {
  private final Scope scope;
  private final NodeNames names;
  private final Meter meter;

  /** It puts the default in place of each missing weight, or throws. */
  Weighing(IndexReader reader, Options options, Scope scope) {
    this.scope = scope;
    names = new NodeNames(reader.store, reader.entry());
    meter = reader.store.meter;
    double[] weights = scope.weights();
    Double fallback = options.get(Options.DEFAULT_WEIGHT);
    for (int at = 0; at < weights.length; at++) {
      if (Double.isNaN(weights[at]) && fallback != null) {
        weights[at] = fallback;
      } else if (!Double.isFinite(weights[at])) {
        String fault =
            Double.isNaN(weights[at])
                ? whyNoNumber(
                    reader.store.relationship(scope.relationships()[at]),
                    options.get(Options.WEIGHT))
                : "is infinite. Give it a finite value";
        throw new IllegalArgumentException(
            "The weight '%s' of the relationship %s %s."
                .formatted(
                    options.get(Options.WEIGHT),
                    named(scope.ownerOf(at), scope.rows().nodes()[at]),
                    fault));
      }
    }
  }

  private static String whyNoNumber(Relationship relationship, String weight) {
    Object value;
    try {
      value = relationship.getProperty(weight, null);
    } catch (NotFoundException deletedMeanwhile) {
      value = null;
    }
    return value instanceof String
        ? "is text, not a number. Convert it. If it came from a CSV file, load that again with --column-type %s=float"
            .formatted(weight)
        : "is missing or not a number. Set it, or give defaultWeight (--default-weight in a shell)";
  }

  /** Null if there is no path. */
  static PathStep cheapestPath(IndexReader reader, Options options, long from, long to) {
    Scope scope =
        reader.answer(
            reach ->
                new ScopeReader(reach, ScopeReader.Detail.WEIGHTS, options.get(Options.WEIGHT))
                    .read(new long[] {from}, new long[] {to}));
    if (scope.size() == 0) {
      return null;
    }
    int target =
        IntStream.range(0, scope.size())
            .filter(node -> scope.ids()[node] == to)
            .findAny()
            .orElseThrow();
    int[] edges =
        new Weighing(reader, options, scope)
            .explained(
                () ->
                    CheapestPaths.between(
                        scope.rows(),
                        scope.weights(),
                        scope.starts()[0],
                        target,
                        options.filters.maxHops(),
                        reader.store.meter));
    PathStep path = new PathStep(from);
    for (int edge : edges) {
      path =
          new PathStep(path, scope.relationships()[edge], scope.ids()[scope.rows().nodes()[edge]]);
    }
    return path;
  }

  double[] rolledUp(RollUp rollUp) {
    return explained(
        () -> rollUp.of(scope.rows(), scope.weights(), scope.startsOrRoots(meter), meter));
  }

  private <T> T explained(Supplier<T> pass) {
    try {
      return pass.get();
    } catch (Refusal refusal) {
      String nodes = named(refusal.nodes);
      throw new IllegalArgumentException(
          switch (refusal.cause) {
            case CYCLE ->
                "rollUp cannot combine the endless paths round the cycle "
                    + nodes
                    + ". Leave one of its relationships out with avoid, types or where. Only"
                    + " cheapest paths, with along: 'sum' and across: 'min', may have cycles.";
            case CYCLE_AND_NEGATIVE_WEIGHT ->
                "Cheapest paths cannot have both a negative weight, as "
                    + negativeEdge()
                    + " has, and a cycle, such as "
                    + nodes
                    + ". Leave one of the two out with avoid, types or where.";
            case OVERFLOW ->
                "The value at "
                    + nodes
                    + " overflows to infinity. Scale the weights down, or ask about a smaller"
                    + " scope.";
          });
    }
  }

  private String negativeEdge() {
    int at =
        IntStream.range(0, scope.weights().length)
            .filter(edge -> scope.weights()[edge] < 0)
            .findFirst()
            .orElseThrow();
    return named(scope.ownerOf(at), scope.rows().nodes()[at]);
  }

  /** A path of the scope, in the direction of the index. */
  private String named(int... nodes) {
    return names.ofPath(
        IntStream.range(0, nodes.length)
            .mapToLong(at -> scope.ids()[nodes[scope.along() ? at : nodes.length - 1 - at]])
            .toArray());
  }
}
