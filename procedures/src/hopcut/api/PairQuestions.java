package hopcut.api;

import hopcut.api.Procedures.PathRow;
import hopcut.neo4j.Store;
import hopcut.search.AnswerTable;
import hopcut.search.IndexReader;
import hopcut.search.PathStep;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Transaction;

/** The questions about one source and one target. A null argument gives null, or no rows. */
final class PairQuestions {
  private PairQuestions() {}

  static Boolean reaches(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    if (index == null || source == null || target == null) {
      Options.of(config, Options.OF_SEARCHES);
      return null;
    }
    long from = Store.id(source);
    long to = Store.id(target);
    RepeatedCalls.Series series =
        RepeatedCalls.series(tx, AnswerTable.Kept.NOTHING, index, config, Options.OF_SEARCHES);
    RepeatedCalls.Kept kept = series.kept(tx, from, to);
    if (kept != null) {
      return placeIn(kept, from, to) != AnswerTable.ABSENT;
    }
    try (IndexReader reader = series.reader(tx)) {
      boolean found =
          reader.answerPairs(
              reach -> reach.reaches(reach.graph.number(from), reach.graph.number(to)));
      note(series, reader, from, to, AnswerTable.Kept.NOTHING);
      return found;
    }
  }

  static Long distance(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    if (index == null || source == null || target == null) {
      Options.of(config, Options.OF_SEARCHES);
      return null;
    }
    long from = Store.id(source);
    long to = Store.id(target);
    RepeatedCalls.Series series =
        RepeatedCalls.series(tx, AnswerTable.Kept.HOPS, index, config, Options.OF_SEARCHES);
    RepeatedCalls.Kept kept = series.kept(tx, from, to);
    if (kept != null) {
      int place = placeIn(kept, from, to);
      return place == AnswerTable.ABSENT ? null : Long.valueOf(kept.table().number(place));
    }
    try (IndexReader reader = series.reader(tx)) {
      int[] nodes =
          reader.answerPairs(reach -> reach.path(reach.graph.number(from), reach.graph.number(to)));
      note(series, reader, from, to, AnswerTable.Kept.HOPS);
      return nodes == null ? null : Long.valueOf(nodes.length - 1);
    }
  }

  static Stream<PathRow> path(
      Transaction tx, String index, Node source, Node target, Map<String, Object> config) {
    if (index == null || source == null || target == null) {
      Options.of(config, Options.OF_PATHS);
      return Stream.empty();
    }
    long from = Store.id(source);
    long to = Store.id(target);
    RepeatedCalls.Series series =
        RepeatedCalls.series(tx, AnswerTable.Kept.PATHS, index, config, Options.OF_PATHS);
    RepeatedCalls.Kept kept = series.kept(tx, from, to);
    if (kept != null) {
      int place = placeIn(kept, from, to);
      return place == AnswerTable.ABSENT
          ? Stream.empty()
          : Stream.of(
              new PathRow(new FoundPath(new Store(tx), kept.table().path(place), !kept.along())));
    }
    try (IndexReader reader = series.reader(tx)) {
      PathStep path;
      if (series.options.get(Options.WEIGHT) == null) {
        path = shortest(reader, from, to);
        note(series, reader, from, to, AnswerTable.Kept.PATHS);
      } else {
        path = Weighing.cheapestPath(reader, series.options, from, to);
      }
      return path == null
          ? Stream.empty()
          : Stream.of(new PathRow(new FoundPath(reader.store, path, false)));
    }
  }

  private static PathStep shortest(IndexReader reader, long from, long to) {
    while (true) {
      // Null if there is none, and empty if a commit has just cut it.
      Optional<PathStep> path =
          reader.answerPairs(
              reach -> {
                int[] nodes = reach.path(reach.graph.number(from), reach.graph.number(to));
                return nodes == null
                    ? null
                    : Optional.ofNullable(PathStep.along(reach.graph, nodes));
              });
      if (path == null || path.isPresent()) {
        return path == null ? null : path.get();
      }
    }
  }

  private static int placeIn(RepeatedCalls.Kept kept, long from, long to) {
    return kept.table().placeOf(kept.along() ? to : from);
  }

  private static void note(
      RepeatedCalls.Series series, IndexReader reader, long from, long to, AnswerTable.Kept kept) {
    long steps = reader.store.meter.spent();
    boolean along = series.isDue(from, true, steps, 0);
    if (series.isDue(to, false, steps, 0) || along) {
      long end = along ? from : to;
      series.attempt(
          reader,
          end,
          along,
          same -> same.answer(reach -> AnswerTable.ofSearch(reach, end, along, kept)));
    }
  }
}
