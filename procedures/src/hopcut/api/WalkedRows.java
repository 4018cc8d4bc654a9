package hopcut.api;

import hopcut.image.Graph;
import hopcut.search.IndexReader;
import hopcut.search.Reachability;
import hopcut.search.Walk;
import java.util.function.LongPredicate;
import org.neo4j.graphdb.Node;

/** A row for each node that a walk lists. It goes only a little further than is read. */
abstract class WalkedRows<T> extends PartedRows<T> {
  private static final int FIRST_PART = 64;
  private static final int LARGEST_PART = 8192;

  private final LongPredicate wanted;
  private Graph graph;
  private Walk walk;
  private int size = FIRST_PART;

  WalkedRows(IndexReader reader, Options options) {
    super(reader);
    wanted = options.labelTest(reader.store);
  }

  protected abstract Walk begin(Reachability reach);

  /** `place` is the node's in the part that was listed last. */
  protected abstract T row(Node node, int place);

  @Override
  protected boolean fill() {
    if (walk != null) {
      return walk.list(part, size = Math.min(LARGEST_PART, 4 * size));
    }
    return reader.answer(
        reach -> {
          graph = reach.graph;
          walk = begin(reach);
          part.clear();
          return walk.list(part, reader.resumable() ? size : Integer.MAX_VALUE);
        });
  }

  @Override
  protected T take() {
    long node = graph.id(part.get(position++));
    return wanted.test(node) ? row(reader.store.node(node), position - 1) : null;
  }
}
