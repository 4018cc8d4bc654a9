package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.catalog.Pages;
import hopcut.neo4j.Condition;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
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
  private final LongArrayList relationships = new LongArrayList();
  private final LongHashSet relabelled = new LongHashSet();
  private final LongHashSet deletedWithLabel = new LongHashSet();

  /** Of each deleted relationship, the properties that conditions ask for. */
  private final Map<Long, Map<String, Object>> lastValues = new HashMap<>();

  private long updates;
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
    if (!subgraph.where().isEmpty()
        || entry.columns.stream().anyMatch(c -> !c.equals(Condition.TYPE))) {
      readProperties();
    }
    data.createdRelationships().forEach(this::created);
    data.deletedRelationships().forEach(this::deleted);
    if (deletedRecords) {
      return List.of(Change.gap("change records were deleted by hand"));
    }
    List<Change> changes = new ArrayList<>();
    if (entry.packed && touchesPages()) {
      changes.add(Change.damage("its pages were changed by hand"));
    }
    if (addedShortcuts) {
      changes.add(Change.damage("shortcuts were added by hand"));
    }
    if (edges.notEmpty()) {
      changes.add(new Change(edges.toArray(), relationships.toArray(), null, false));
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

  /** After {@link #changes}, the source and target of each edge that may be new. */
  long[] newEdges() {
    awaitLabellers();
    LongArrayList ends = new LongArrayList();
    EdgeCursor ahead = new EdgeCursor(store, subgraph, true);
    EdgeCursor behind = new EdgeCursor(store, subgraph, false);
    for (int at = 0; at < edges.size(); at += 3) {
      long source = edges.get(at + 1);
      long target = edges.get(at + 2);
      boolean surely = edges.get(at) == Change.ADDED && relabelled.isEmpty();
      if (surely
          || (edges.get(at) == Change.ADDED || edges.get(at) == Change.TOUCHED)
              && ahead.find(source, target, behind) != Store.END) {
        ends.addAll(source, target);
      }
    }
    return ends.toArray();
  }

  /** Another transaction may be bringing in the other end of an edge that this one touched. */
  private void awaitLabellers() {
    for (int at = 0; !subgraph.labels().isEmpty() && at < edges.size(); at += 3) {
      long source = edges.get(at + 1);
      long target = edges.get(at + 2);
      if (edges.get(at) == Change.TOUCHED && !leaves(source) && !leaves(target)) {
        try {
          outside(store.node(source));
          outside(store.node(target));
        } catch (NotFoundException deleted) {
          // The edge went with it.
        }
      }
    }
  }

  private boolean leaves(long node) {
    return relabelled.contains(node) && !store.hasAnyLabel(node, labels);
  }

  /** Past its limit a record is replaced by a gap, but the constraint must see every edge. */
  private boolean full() {
    return !entry.acyclic
        && (relationships.size() - updates > entry.changeLimit() || updates > entry.updateLimit());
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
    // These are counted and checked for cycles. The image reads such a node's edges itself.
    EdgeCursor successors = new EdgeCursor(store, subgraph.withAnyLabel(), true);
    EdgeCursor predecessors = new EdgeCursor(store, subgraph.withAnyLabel(), false);
    for (long node : relabelled.toArray()) {
      add(Change.RELABELLED, node, node, Change.NO_RELATIONSHIP);
      successors.open(node);
      for (long other; !full() && (other = successors.next()) != Store.END; ) {
        add(Change.TOUCHED, node, other, Change.NO_RELATIONSHIP);
      }
      predecessors.open(node);
      for (long other; !full() && (other = predecessors.next()) != Store.END; ) {
        add(Change.TOUCHED, other, node, Change.NO_RELATIONSHIP);
      }
    }
  }

  private void noteLabel(LabelEntry label) {
    if (subgraph.labels().contains(label.label().name())) {
      (data.isDeleted(label.node()) ? deletedWithLabel : relabelled).add(Store.id(label.node()));
    }
  }

  private void readProperties() {
    LongHashSet created = new LongHashSet();
    data.createdRelationships().forEach(relationship -> created.add(Store.id(relationship)));
    for (PropertyEntry<Relationship> property : data.assignedRelationshipProperties()) {
      if (!created.contains(Store.id(property.entity()))) {
        changed(property, property.value());
      }
    }
    for (PropertyEntry<Relationship> property : data.removedRelationshipProperties()) {
      if (!data.isDeleted(property.entity())) {
        changed(property, null);
      } else if (subgraph.where().stream().anyMatch(c -> c.property().equals(property.key()))) {
        store.meter.hold(128);
        lastValues
            .computeIfAbsent(Store.id(property.entity()), id -> new HashMap<>(2))
            .put(property.key(), property.previouslyCommittedValue());
      }
    }
  }

  private void changed(PropertyEntry<Relationship> property, Object value) {
    for (Condition condition : subgraph.where()) {
      if (condition.property().equals(property.key())
          && condition.appliesTo(property.entity().getType().name())
          && condition.holds(property.previouslyCommittedValue()) != condition.holds(value)) {
        addEdge(Change.TOUCHED, property.entity());
        return;
      }
    }
    if (entry.columns.contains(property.key())) {
      addEdge(Change.NOTED, property.entity());
    }
  }

  private void created(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.layerOf(type) != null) {
      addedShortcuts = true;
    } else if (!full() && covers(type) && accepts(relationship)) {
      addEdge(Change.ADDED, relationship);
    }
  }

  private void deleted(Relationship relationship) {
    String type = relationship.getType().name();
    if (entry.layerOf(type) != null) {
      add(
          entry.layerOf(type) == Layer.DOWN ? Change.LOST_DOWN : Change.LOST_UP_OR_HOP,
          Store.id(relationship.getStartNode()),
          Store.id(relationship.getEndNode()),
          Change.NO_RELATIONSHIP);
    } else if (covers(type)
        && subgraph.allows(
            type, key -> lastValues.getOrDefault(Store.id(relationship), Map.of()).get(key))) {
      addEdge(Change.REMOVED, relationship);
    }
  }

  /** Whether a relationship has the properties asked for. One that is gone has none. */
  private boolean accepts(Relationship relationship) {
    try {
      return subgraph.allows(
          relationship.getType().name(), key -> relationship.getProperty(key, null));
    } catch (NotFoundException deleted) {
      return false;
    }
  }

  private boolean covers(String type) {
    return subgraph.forward().contains(type) || subgraph.backward().contains(type);
  }

  private boolean outside(Relationship relationship) {
    return !subgraph.labels().isEmpty()
        && outside(relationship.getStartNode()) | outside(relationship.getEndNode());
  }

  private boolean outside(Node node) {
    long id = Store.id(node);
    if (data.isDeleted(node)) {
      return !deletedWithLabel.contains(id);
    }
    if (relabelled.contains(id) || store.hasAnyLabel(id, labels)) {
      return false;
    }
    if (entry.acyclic) {
      // Whoever is labelling it must see this edge, or be seen.
      store.tx.acquireWriteLock(node);
      return !store.hasAnyLabel(id, store.labelIds(subgraph.labels()));
    }
    return true;
  }

  /** An edge whose end lacks the labels leaves no record. Whoever adds them leaves one. */
  private void addEdge(int kind, Relationship relationship) {
    String type = relationship.getType().name();
    if (!covers(type) || outside(relationship)) {
      return;
    }
    long start = Store.id(relationship.getStartNode());
    long end = Store.id(relationship.getEndNode());
    if (subgraph.forward().contains(type)) {
      add(kind, start, end, Store.id(relationship));
    }
    if (subgraph.backward().contains(type)) {
      add(kind, end, start, Store.id(relationship));
    }
  }

  private void add(int kind, long source, long target, long relationship) {
    if (!full()) {
      // The lists have room to grow, and are copied once.
      store.meter.hold(3 * 4 * Long.BYTES);
      edges.addAll(kind, source, target);
      relationships.add(relationship);
      updates += kind == Change.NOTED ? 1 : 0;
    }
  }
}
