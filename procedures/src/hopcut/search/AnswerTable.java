package hopcut.search;

import hopcut.image.Graph;
import hopcut.image.NodeList;
import hopcut.image.Numbering;
import hopcut.neo4j.Meter;
import hopcut.neo4j.TransactionLocal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.LongConsumer;
import org.neo4j.graphdb.Transaction;

/** The answers to one question for many nodes, by id, from one search or one pass. */
public final class AnswerTable {
  /** What a search from one end keeps of each node that it finds. */
  public enum Kept {
    NOTHING,
    HOPS,
    PATHS
  }

  public static final int ABSENT = -1;

  private final Numbering numbering;
  private int[] numbers;
  private PathStep[] paths;
  private Validity validity;

  private AnswerTable(Consumer<LongConsumer> eachId) {
    numbering = new Numbering(eachId);
  }

  /** Of the nodes that `end` reaches if `along`, and else of those that reach it. */
  public static AnswerTable ofSearch(Reachability reach, long end, boolean along, Kept kept) {
    Graph graph = reach.graph;
    int[] starts = {graph.number(end)};
    NodeList found = new NodeList(graph.meter());
    NodeList hops = new NodeList(graph.meter());
    List<PathStep> paths = new ArrayList<>();
    if (kept == Kept.NOTHING) {
      reach.walk(starts, along, true).list(found, Integer.MAX_VALUE);
    } else {
      EdgeWalk walk = reach.nearestFirst(starts, along, true);
      if (kept == Kept.PATHS) {
        walk.keepPaths(along, paths);
      }
      while (walk.list(found, 1)) {
        hops.add(walk.depth());
      }
    }
    graph.meter().hold(16L * found.size());
    graph.meter().check();
    AnswerTable table =
        new AnswerTable(
            each -> {
              for (int at = 0; at < found.size(); at++) {
                each.accept(graph.id(found.get(at)));
              }
            });
    table.numbers = kept == Kept.HOPS ? new int[found.size()] : null;
    table.paths = kept == Kept.PATHS ? new PathStep[found.size()] : null;
    for (int at = 0; kept != Kept.NOTHING && at < found.size(); at++) {
      int place = table.placeOf(graph.id(found.get(at)));
      if (kept == Kept.HOPS) {
        table.numbers[place] = hops.get(at);
      } else {
        table.paths[place] = paths.get(at);
      }
    }
    return table;
  }

  public static AnswerTable of(long[] ids, int[] numbers, Meter meter) {
    meter.hold(16L * ids.length);
    AnswerTable table = new AnswerTable(each -> Arrays.stream(ids).forEach(each));
    table.numbers = new int[ids.length];
    for (int at = 0; at < ids.length; at++) {
      table.numbers[table.placeOf(ids[at])] = numbers[at];
    }
    return table;
  }

  /**
   * Has the reader make one within `steps`, and charges it to the transaction. Null if that takes
   * more steps or memory than there are.
   */
  public static AnswerTable attempt(
      IndexReader reader,
      long steps,
      TransactionLocal.Owner owner,
      Function<IndexReader, AnswerTable> work) {
    AnswerTable table = reader.store.meter.attempt(steps, () -> work.apply(reader));
    if (table == null || (table.validity = reader.validity(owner)) == null) {
      return null;
    }
    return owner.meter.attempt(
        0,
        () -> {
          owner.meter.hold(table.bytes());
          return table;
        });
  }

  public boolean holdsFor(Transaction tx) {
    return validity.holdsFor(tx);
  }

  /** ABSENT if the node is not in it. */
  public int placeOf(long id) {
    return numbering.number(id);
  }

  public long number(int place) {
    return numbers[place];
  }

  /** It begins at the end that was searched from. */
  public PathStep path(int place) {
    return paths[place];
  }

  public long bytes() {
    return numbering.bytes()
        + (numbers == null ? 0 : 4L * numbers.length)
        + (paths == null ? 0 : (4L + PathStep.BYTES) * paths.length);
  }
}
