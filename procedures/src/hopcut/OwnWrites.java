package hopcut;

import java.util.List;
import org.eclipse.collections.api.set.primitive.LongSet;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.collection.diffset.LongDiffSets;
import org.neo4j.graphdb.Relationship;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.storageengine.api.txstate.ReadableTransactionState;
import org.neo4j.storageengine.api.txstate.RelationshipState;

/** Answers for a transaction that has added a few edges and not yet committed them. */
final class OwnWrites implements Reach {
  /** Chains of own edges are found by testing them against each other, so they must be few. */
  private static final int MOST_EDGES = 32;

  /** A transaction is inspected on every call, so only this much of it is looked at. */
  private static final int MOST_INSPECTED = 256;

  private static final int QUICK_SEARCH_NODES = 64;
  private static final long[] NONE = {};

  private final long[] edges;
  private final Reach committed;
  private final boolean certain;
  private final Live live;

  /** `certain` says that `committed.mayReach` is never wrong. */
  OwnWrites(long[] edges, Reach committed, boolean certain, Live live) {
    this.edges = edges;
    this.committed = committed;
    this.certain = certain;
    this.live = live;
  }

  /** Sources and targets of the edges added, or null if the transaction did more than that. */
  static long[] addedEdges(Store store, Entry entry) {
    TxStateHolder holder = (TxStateHolder) store.kernel;
    if (!holder.hasTxStateWithChanges()) {
      return NONE;
    }
    ReadableTransactionState state = holder.txState();
    Definition definition = entry.definition;
    for (int type : store.typeIds(entry.shortcutTypes())) {
      if (!state.relationshipsWithTypeChanged(type).isEmpty()) {
        return null;
      }
    }
    if (relabelled(state, store.labelIds(definition.labels()))
        || !definition.where().isEmpty() && changedProperties(state)) {
      return null;
    }
    LongArrayList edges = new LongArrayList();
    boolean few =
        collect(store, state, definition.forward(), true, edges)
            && collect(store, state, definition.backward(), false, edges);
    return few ? edges.toArray() : null;
  }

  static boolean deletesNodes(KernelTransaction kernel) {
    return ((TxStateHolder) kernel).txState().addedAndRemovedNodes().getRemoved().notEmpty();
  }

  private static boolean collect(
      Store store,
      ReadableTransactionState state,
      List<String> types,
      boolean forward,
      LongArrayList edges) {
    for (int type : store.typeIds(types)) {
      LongDiffSets changed = state.relationshipsWithTypeChanged(type);
      if (changed.getRemoved().notEmpty()
          || changed.getAdded().size() + edges.size() / 2 > MOST_EDGES) {
        return false;
      }
      for (long id : changed.getAdded().toArray()) {
        if (state.relationshipIsAddedInThisBatch(id)) {
          Relationship added = store.relationship(id);
          long start = Store.id(added.getStartNode());
          long end = Store.id(added.getEndNode());
          edges.addAll(forward ? start : end, forward ? end : start);
        }
      }
    }
    return true;
  }

  private static boolean relabelled(ReadableTransactionState state, int[] labels) {
    for (int label : labels) {
      LongDiffSets changed = state.nodesWithLabelChanged(label);
      LongSet added = changed.getAdded();
      if (changed.getRemoved().notEmpty()
          || added.size() > MOST_INSPECTED
          || !added.allSatisfy(state::nodeIsAddedInThisBatch)) {
        return true;
      }
    }
    return false;
  }

  private static boolean changedProperties(ReadableTransactionState state) {
    int inspected = 0;
    for (RelationshipState relationship : state.modifiedRelationships()) {
      if (++inspected > MOST_INSPECTED
          || !state.relationshipIsAddedInThisBatch(relationship.getId())) {
        return true;
      }
    }
    return false;
  }

  @Override
  public boolean reaches(long source, long target) {
    Boolean quick = live.search(source, target, null).settlesWithin(QUICK_SEARCH_NODES);
    if (quick != null) {
      return quick;
    }
    return mayReach(source, target) && (certain || live.reaches(source, target));
  }

  @Override
  public boolean mayReach(long source, long target) {
    LongArrayList starts = LongArrayList.newListWith(source);
    boolean[] used = new boolean[edges.length];
    for (int at = 0; at < starts.size(); at++) {
      if (committed.mayReach(starts.get(at), target)) {
        return true;
      }
      for (int edge = 0; edge < edges.length; edge += 2) {
        if (!used[edge] && committed.mayReach(starts.get(at), edges[edge])) {
          used[edge] = true;
          // Labels or properties may keep the new relationship out of the subgraph.
          if (live.relationship(edges[edge], edges[edge + 1]) != Store.END) {
            starts.add(edges[edge + 1]);
          }
        }
      }
    }
    return false;
  }

  @Override
  public int pairs(long[] sources, int first, long[] targets, LongArrayList found) {
    return live.pairs(sources, first, targets, found);
  }
}
