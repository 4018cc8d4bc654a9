package hopcut.neo4j;

import java.util.List;
import java.util.Set;
import java.util.function.DoubleSupplier;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.TransientTransactionFailureException;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.storageengine.api.RelationshipSelection;

/**
 * The stored neighbours of one node at a time, along a subgraph's edges or against them. A commit
 * can cut a read short, so a node whose read overlapped one is read a second time.
 */
public final class EdgeCursor {
  private static final int MOST_RESTARTS = 8;

  private final Store store;
  private final CommitWatch commits;
  private final Set<Long> without;
  private final Matcher matcher;
  private final RelationshipSelection first;
  private final RelationshipSelection second;
  private final int[] labels;
  private RelationshipTraversalCursor cursor;
  private RelationshipSelection current;
  private long node;
  private int restarts;

  public EdgeCursor(Store store, Subgraph subgraph, boolean along) {
    this.store = store;
    commits = new CommitWatch(store);
    without = subgraph.without();
    matcher = Matcher.of(store, subgraph.where());
    RelationshipSelection forward =
        select(subgraph.forward(), along ? Direction.OUTGOING : Direction.INCOMING);
    RelationshipSelection backward =
        select(subgraph.backward(), along ? Direction.INCOMING : Direction.OUTGOING);
    first = forward != null ? forward : backward;
    second = forward != null ? backward : null;
    labels = subgraph.labels().isEmpty() ? null : store.labelIds(subgraph.labels());
  }

  private RelationshipSelection select(List<String> types, Direction direction) {
    int[] ids = store.typeIds(types);
    return ids.length == 0 ? null : RelationshipSelection.selection(ids, direction);
  }

  public void open(long from) {
    node = from;
    restarts = 0;
    start();
  }

  private void start() {
    commits.beginRead();
    begin(labels == null || store.hasAnyLabel(node, labels) ? first : null);
  }

  private void begin(RelationshipSelection selection) {
    NodeCursor at = selection == null ? null : store.nodeAt(node);
    current = at == null ? null : selection;
    if (at == null) {
      return;
    }
    if (cursor == null) {
      KernelTransaction kernel = store.kernel;
      cursor =
          kernel
              .cursors()
              .allocateRelationshipTraversalCursor(kernel.cursorContext(), kernel.memoryTracker());
      store.onClose(() -> cursor.close());
    }
    at.relationships(cursor, selection);
  }

  /** The next neighbour, or {@link Store#END}. One may come more than once. */
  public long next() {
    while (true) {
      try {
        long other = step();
        if (other != Store.END || restarts > 0 || !commits.disturbed()) {
          return other;
        }
      } catch (TransientTransactionFailureException torn) {
        // Later releases of Neo4j notice some such reads themselves.
        if (restarts == MOST_RESTARTS) {
          throw torn;
        }
        commits.disturbed();
      }
      restarts++;
      start();
    }
  }

  /** The id of the relationship that led to the latest neighbour. */
  public long relationship() {
    return cursor.relationshipReference();
  }

  /** Whether the node's relationships are being read again, so that one may have come before. */
  public boolean repeating() {
    return restarts > 0;
  }

  /** Reads a property of the latest relationship, as NaN unless it is a number. */
  public DoubleSupplier numbers(String property) {
    PropertySelection selection = store.selection(property);
    return () -> ValueTable.number(store.property(cursor::properties, selection));
  }

  private long step() {
    while (current != null) {
      store.meter.spend(Store.RELATIONSHIP_STEPS);
      if (!cursor.next()) {
        begin(current == first ? second : null);
        continue;
      }
      long other = cursor.otherNodeReference();
      if ((matcher == null || matcher.passes(cursor.type(), cursor::properties))
          && (labels == null || store.hasAnyLabel(other, labels))
          && (without.isEmpty() || !without.contains(relationship()))) {
        return other;
      }
    }
    return Store.END;
  }

  /** The id of a relationship that makes this edge, or END. `backward` goes the other way. */
  public long find(long source, long target, EdgeCursor backward) {
    // Reading both ends in step costs no more than twice the smaller degree.
    open(source);
    backward.open(target);
    while (true) {
      long ahead = next();
      if (ahead == target || ahead == Store.END) {
        return ahead == target ? relationship() : Store.END;
      }
      long behind = backward.next();
      if (behind == source || behind == Store.END) {
        return behind == source ? backward.relationship() : Store.END;
      }
    }
  }
}
