package hopcut.neo4j;

import java.util.List;
import java.util.function.LongConsumer;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/**
 * What a transaction has done to a subgraph and not yet committed. Neo4j keeps added and deleted
 * relationships by node, so those are never gathered, however many they are. Changed labels and
 * properties must be gathered. If they are many, every node counts as touched until reading those
 * nodes has cost as much as the gathering would.
 */
public final class OwnWrites {
  private static final int GATHERED_AT_ONCE = 1024;
  private static final int GATHERED_PER_READ = 16;

  private final Store store;
  private final Subgraph subgraph;
  private final ReadableTransactionState state;
  private final IntArrayList types;

  /** Ends of edges that may have come or gone through a label or a property. */
  private final LongHashSet refiltered = new LongHashSet();

  private int added;
  private int removed;
  private boolean gathered;
  private long credit = GATHERED_AT_ONCE;
  private long nextGathering;

  private OwnWrites(Store store, Subgraph subgraph, ReadableTransactionState state) {
    this.store = store;
    this.subgraph = subgraph;
    this.state = state;
    types = IntArrayList.newListWith(store.typeIds(subgraph.types()));
    for (int type : types.toArray()) {
      added += state.relationshipsWithTypeChanged(type).getAdded().size();
      removed += state.relationshipsWithTypeChanged(type).getRemoved().size();
    }
    gather();
  }

  /** It gives up once it has looked at more changes than there is credit for. */
  private void gather() {
    nextGathering = 2 * credit;
    int[] labels = store.labelIds(subgraph.labels());
    long left = credit;
    for (int label : labels) {
      LongDiffSets changed = state.nodesWithLabelChanged(label);
      left -= changed.getAdded().size() + changed.getRemoved().size();
    }
    if (left < 0 || !subgraph.where().isEmpty() && added > left) {
      return;
    }
    if (!subgraph.where().isEmpty()) {
      for (RelationshipState relationship : state.modifiedRelationships()) {
        if (--left < 0) {
          return;
        }
        store.meter.spend(Store.RELATIONSHIP_STEPS);
        long id = relationship.getId();
        if (!state.relationshipIsAddedInThisBatch(id)
            && !state.relationshipIsDeletedInThisBatch(id)) {
          withEnds(id, true, refiltered::add);
        }
      }
    }
    Subgraph anyLabel = subgraph.withAnyLabel();
    List<EdgeCursor> bothWays =
        labels.length == 0
            ? List.of()
            : List.of(
                new EdgeCursor(store, anyLabel, true), new EdgeCursor(store, anyLabel, false));
    for (int label : labels) {
      LongDiffSets changed = state.nodesWithLabelChanged(label);
      changed.getAdded().each(node -> relabelled(node, bothWays));
      changed.getRemoved().each(node -> relabelled(node, bothWays));
    }
    gathered = true;
  }

  /** Null if the subgraph is as others see it. */
  public static OwnWrites in(Store store, Subgraph subgraph) {
    TxStateHolder holder = (TxStateHolder) store.kernel;
    if (!holder.hasTxStateWithChanges()) {
      return null;
    }
    OwnWrites own = new OwnWrites(store, subgraph, holder.txState());
    return own.added > 0 || own.mayRemove() ? own : null;
  }

  private void relabelled(long node, List<EdgeCursor> bothWays) {
    store.meter.spend(Store.RELATIONSHIP_STEPS);
    if (state.nodeIsAddedInThisBatch(node) || state.nodeIsDeletedInThisBatch(node)) {
      return;
    }
    refiltered.add(node);
    for (EdgeCursor neighbours : bothWays) {
      neighbours.open(node);
      for (long other; (other = neighbours.next()) != Store.END; ) {
        refiltered.add(other);
      }
    }
  }

  /** Whether this node's edges may differ from the committed ones. */
  public boolean touch(long node) {
    if (!gathered && (credit += GATHERED_PER_READ) >= nextGathering) {
      gather();
    }
    return !gathered
        || state
            .getNodeState(node)
            .getAddedAndRemovedRelationshipTypes()
            .anySatisfy(types::contains)
        || removed > 0 && state.nodeIsDeletedInThisBatch(node)
        || refiltered.notEmpty() && refiltered.contains(node);
  }

  public boolean mayRemove() {
    return !gathered || removed > 0 || refiltered.notEmpty();
  }

  /** Source and target of every edge that may be new, or null if they are more than `most`. */
  public LongArrayList addedEdges(int most) {
    if (!gathered || added > most || refiltered.notEmpty()) {
      return null;
    }
    LongArrayList ends = new LongArrayList();
    for (boolean forward : new boolean[] {true, false}) {
      for (int type : store.typeIds(forward ? subgraph.forward() : subgraph.backward())) {
        state
            .relationshipsWithTypeChanged(type)
            .getAdded()
            .select(state::relationshipIsAddedInThisBatch)
            .each(id -> withEnds(id, forward, ends::add));
      }
    }
    return ends;
  }

  private void withEnds(long id, boolean forward, LongConsumer each) {
    Relationship relationship = store.relationship(id);
    each.accept(Store.id(forward ? relationship.getStartNode() : relationship.getEndNode()));
    each.accept(Store.id(forward ? relationship.getEndNode() : relationship.getStartNode()));
  }
}
