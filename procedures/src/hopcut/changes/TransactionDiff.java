package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.catalog.Pages;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/** Works out what a committing transaction did to one index. */
final class TransactionDiff {
  private final Store store;
  private final CatalogEntry entry;
  private final Subgraph subgraph;
  private final TransactionData data;
  private final int[] labels;
  private final LongArrayList edges = new LongArrayList();
  private final LongHashSet relabelled = new LongHashSet();

  /** For each deleted relationship, how many of the subgraph's properties it matched. */
  private final LongIntHashMap matched = new LongIntHashMap();

  private boolean addedShortcuts;
  private boolean deletedRecords;

  TransactionDiff(Store store, CatalogEntry entry, TransactionData data) {
    this.store = store;
    this.entry = entry;
    this.data = data;
    subgraph = entry.subgraph;
    labels = store.labelIds(subgraph.labels());
  }

  /** Empty if the index is not concerned. */
  List<Change> changes() {
    readLabels();
    if (!subgraph.where().isEmpty()) {
      readProperties();
    }
    data.createdRelationships().forEach(this::created);
    data.deletedRelationships().forEach(this::deleted);
    if (deletedRecords || full()) {
      return List.of(full() ? Change.TOO_MANY : Change.gap("change records were deleted by hand"));
    }
    List<Change> changes = new ArrayList<>();
    if (entry.packed && touchesPages()) {
      changes.add(Change.damage("its pages were changed by hand"));
    }
    if (addedShortcuts) {
      changes.add(Change.damage("shortcuts were added by hand"));
    }
    if (edges.notEmpty()) {
      changes.add(new Change(edges.toArray(), null, false));
    }
    return changes;
  }

  private boolean touchesPages() {
    boolean touched = false;
    for (var labels : List.of(data.removedLabels(), data.assignedLabels())) {
      for (LabelEntry each : labels) {
        touched |= each.label().name().equals(entry.pageLabel.name());
      }
    }
    int[] page = store.labelIds(List.of(entry.pageLabel.name()));
    for (var properties : List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
      for (PropertyEntry<Node> each : properties) {
        touched |=
            Pages.PROPERTIES.contains(each.key())
                && store.hasAnyLabel(Store.id(each.entity()), page);
      }
    }
    return touched;
  }

  boolean deletedRecords() {
    return deletedRecords;
  }

  private boolean full() {
    return edges.size() > 3 * Change.LIMIT;
  }

  private void readLabels() {
    for (LabelEntry removed : data.removedLabels()) {
      deletedRecords |= removed.label().name().equals(entry.changeLabel.name());
      noteLabel(removed);
    }
    if (!subgraph.labels().isEmpty()) {
      data.assignedLabels().forEach(this::noteLabel);
    }
    if (relabelled.isEmpty()) {
      return;
    }
    // Edges of new and of deleted nodes are among the created and deleted relationships.
    data.createdNodes().forEach(node -> relabelled.remove(Store.id(node)));
    EdgeCursor successors = new EdgeCursor(store, subgraph.withAnyLabel(), true);
    EdgeCursor predecessors = new EdgeCursor(store, subgraph.withAnyLabel(), false);
    for (long node : relabelled.toArray()) {
      add(Change.RELABELLED, node, node);
      successors.open(node);
      for (long other; !full() && (other = successors.next()) != Store.END; ) {
        add(Change.TOUCHED, node, other);
      }
      predecessors.open(node);
      for (long other; !full() && (other = predecessors.next()) != Store.END; ) {
        add(Change.TOUCHED, other, node);
      }
    }
  }

  private void noteLabel(LabelEntry label) {
    if (subgraph.labels().contains(label.label().name()) && !data.isDeleted(label.node())) {
      relabelled.add(Store.id(label.node()));
    }
  }

  private void readProperties() {
    LongHashSet created = new LongHashSet();
    data.createdRelationships().forEach(relationship -> created.add(Store.id(relationship)));
    for (PropertyEntry<Relationship> property : data.assignedRelationshipProperties()) {
      if (subgraph.where().containsKey(property.key())
          && !created.contains(Store.id(property.entity()))
          && allowedBefore(property) != subgraph.allows(property.key(), property.value())) {
        addEdge(Change.TOUCHED, property.entity());
      }
    }
    for (PropertyEntry<Relationship> property : data.removedRelationshipProperties()) {
      if (subgraph.where().containsKey(property.key()) && allowedBefore(property)) {
        if (data.isDeleted(property.entity())) {
          matched.addToValue(Store.id(property.entity()), 1);
        } else {
          addEdge(Change.TOUCHED, property.entity());
        }
      }
    }
  }

  private boolean allowedBefore(PropertyEntry<Relationship> property) {
    return subgraph.allows(property.key(), property.previouslyCommittedValue());
  }

  private void created(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.layerOf(type) != null) {
      addedShortcuts = true;
    } else if (!full() && covers(type) && accepts(relationship)) {
      addEdge(outside(relationship) ? Change.OUTSIDE : Change.ADDED, relationship);
    }
  }

  private void deleted(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.layerOf(type) != null) {
      add(
          entry.layerOf(type) == Layer.DOWN ? Change.LOST_DOWN : Change.LOST_UP_OR_HOP,
          Store.id(relationship.getStartNode()),
          Store.id(relationship.getEndNode()));
    } else if (covers(type) && matched.get(Store.id(relationship)) >= subgraph.where().size()) {
      addEdge(outside(relationship) ? Change.OUTSIDE : Change.REMOVED, relationship);
    }
  }

  /** Whether a relationship has the properties asked for. One that is gone has none. */
  private boolean accepts(Relationship relationship) {
    try {
      return subgraph.where().keySet().stream()
          .allMatch(key -> subgraph.allows(key, relationship.getProperty(key, null)));
    } catch (NotFoundException deleted) {
      return false;
    }
  }

  private boolean covers(String type) {
    return subgraph.forward().contains(type) || subgraph.backward().contains(type);
  }

  private boolean outside(Relationship relationship) {
    return !subgraph.labels().isEmpty()
        && (outside(relationship.getStartNode()) || outside(relationship.getEndNode()));
  }

  private boolean outside(Node node) {
    long id = Store.id(node);
    return !data.isDeleted(node) && !relabelled.contains(id) && !store.hasAnyLabel(id, labels);
  }

  private void addEdge(int kind, Relationship relationship) {
    String type = relationship.getType().name();
    long start = Store.id(relationship.getStartNode());
    long end = Store.id(relationship.getEndNode());
    if (subgraph.forward().contains(type)) {
      add(kind, start, end);
    }
    if (subgraph.backward().contains(type)) {
      add(kind, end, start);
    }
  }

  private void add(int kind, long source, long target) {
    if (!full()) {
      // The list has room to grow, and is copied once.
      store.meter.hold(3 * 3 * Long.BYTES);
      edges.addAll(kind, source, target);
    }
  }
}
