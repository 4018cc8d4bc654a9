package hopcut;

import java.util.List;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.map.mutable.primitive.LongIntHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/** Works out what a committing transaction did to one index. */
final class Diff {
  private final Store store;
  private final Entry entry;
  private final Definition definition;
  private final TransactionData data;
  private final int[] labels;
  private final LongArrayList edges = new LongArrayList();
  private final LongHashSet relabelled = new LongHashSet();

  /** For each deleted relationship, how many of the definition's properties it matched. */
  private final LongIntHashMap matched = new LongIntHashMap();

  private boolean lostShortcuts;
  private boolean addedShortcuts;
  private boolean deletedRecords;

  Diff(Store store, Entry entry, TransactionData data) {
    this.store = store;
    this.entry = entry;
    this.data = data;
    definition = entry.definition;
    labels = store.labelIds(definition.labels());
  }

  /** Null if the index is not concerned. */
  Change change() {
    readLabels();
    if (!definition.where().isEmpty()) {
      readProperties();
    }
    data.createdRelationships().forEach(this::created);
    data.deletedRelationships().forEach(this::deleted);
    if (deletedRecords) {
      return Change.blind("change records were deleted by hand");
    }
    if (addedShortcuts) {
      return Change.blind("shortcuts were added by hand");
    }
    if (full()) {
      return Change.blind(Change.TOO_MANY);
    }
    String epoch = lostShortcuts ? entry.epoch() : null;
    return edges.isEmpty() ? null : new Change(edges.toArray(), epoch, null);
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
    if (!definition.labels().isEmpty()) {
      data.assignedLabels().forEach(this::noteLabel);
    }
    if (relabelled.isEmpty()) {
      return;
    }
    // Edges of new and of deleted nodes are among the created and deleted relationships.
    data.createdNodes().forEach(node -> relabelled.remove(Store.id(node)));
    Definition unlabelled =
        new Definition(definition.forward(), definition.backward(), List.of(), definition.where());
    Neighbours successors = store.steps(unlabelled, true);
    Neighbours predecessors = store.steps(unlabelled, false);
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
    if (definition.labels().contains(label.label().name()) && !data.isDeleted(label.node())) {
      relabelled.add(Store.id(label.node()));
    }
  }

  private void readProperties() {
    LongHashSet created = new LongHashSet();
    data.createdRelationships().forEach(relationship -> created.add(Store.id(relationship)));
    for (PropertyEntry<Relationship> property : data.assignedRelationshipProperties()) {
      if (definition.where().containsKey(property.key())
          && !created.contains(Store.id(property.entity()))
          && allowedBefore(property) != definition.allows(property.key(), property.value())) {
        addEdge(Change.TOUCHED, property.entity());
      }
    }
    for (PropertyEntry<Relationship> property : data.removedRelationshipProperties()) {
      if (definition.where().containsKey(property.key()) && allowedBefore(property)) {
        if (data.isDeleted(property.entity())) {
          matched.addToValue(Store.id(property.entity()), 1);
        } else {
          addEdge(Change.TOUCHED, property.entity());
        }
      }
    }
  }

  private boolean allowedBefore(PropertyEntry<Relationship> property) {
    return definition.allows(property.key(), property.previouslyCommittedValue());
  }

  private void created(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.shortcutTypes().contains(type)) {
      addedShortcuts = true;
    } else if (!full() && covers(type) && definition.accepts(relationship)) {
      addEdge(outside(relationship) ? Change.OUTSIDE : Change.ADDED, relationship);
    }
  }

  private void deleted(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.shortcutTypes().contains(type)) {
      lostShortcuts = true;
      add(
          type.equals(entry.downType) ? Change.LOST_DOWN : Change.LOST_UP_OR_HOP,
          Store.id(relationship.getStartNode()),
          Store.id(relationship.getEndNode()));
    } else if (covers(type) && matched.get(Store.id(relationship)) >= definition.where().size()) {
      addEdge(outside(relationship) ? Change.OUTSIDE : Change.REMOVED, relationship);
    }
  }

  private boolean covers(String type) {
    return definition.forward().contains(type) || definition.backward().contains(type);
  }

  private boolean outside(Relationship relationship) {
    return !definition.labels().isEmpty()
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
    if (definition.forward().contains(type)) {
      add(kind, start, end);
    }
    if (definition.backward().contains(type)) {
      add(kind, end, start);
    }
  }

  private void add(int kind, long source, long target) {
    if (!full()) {
      edges.addAll(kind, source, target);
    }
  }
}
