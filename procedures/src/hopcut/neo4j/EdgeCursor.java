package hopcut.neo4j;

import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Direction;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.storageengine.api.RelationshipSelection;

/** The stored neighbours of one node at a time, along a subgraph's edges or against them. */
public final class EdgeCursor {
  private final Store store;
  private final Matcher matcher;
  private final RelationshipSelection first;
  private final RelationshipSelection second;
  private final int[] labels;
  private RelationshipTraversalCursor cursor;
  private RelationshipSelection current;
  private long node;

  public EdgeCursor(Store store, Subgraph subgraph, boolean along) {
    this.store = store;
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
    begin(labels == null || store.hasAnyLabel(from, labels) ? first : null);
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
    while (current != null) {
      store.meter.spend(Store.RELATIONSHIP_STEPS);
      if (!cursor.next()) {
        begin(current == first ? second : null);
        continue;
      }
      long other = cursor.otherNodeReference();
      if ((matcher == null || matcher.passes(cursor.type(), cursor::properties))
          && (labels == null || store.hasAnyLabel(other, labels))) {
        return other;
      }
    }
    return Store.END;
  }

  /** The id of a relationship that makes this edge, or END. `backward` goes the other way. */
  public long find(long source, long target, EdgeCursor backward) {
    long[] found = find(source, target, backward, 1);
    return found.length == 0 ? Store.END : found[0];
  }

  /** The same for up to `most` of them, in rising order. */
  public long[] find(long source, long target, EdgeCursor backward, int most) {
    // Reading both ends in step costs no more than twice the smaller degree.
    open(source);
    backward.open(target);
    LongArrayList leaving = new LongArrayList();
    LongArrayList entering = new LongArrayList();
    while (collect(target, leaving, most)) {
      if (!backward.collect(source, entering, most)) {
        return entering.toSortedArray();
      }
    }
    return leaving.toSortedArray();
  }

  /** Takes one step, and tells whether more are needed. */
  private boolean collect(long wanted, LongArrayList found, int most) {
    long other = next();
    if (other == wanted) {
      found.add(cursor.relationshipReference());
    }
    return other != Store.END && found.size() < most;
  }
}
