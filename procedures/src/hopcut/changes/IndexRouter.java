package hopcut.changes;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Pages;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.event.LabelEntry;
import org.neo4j.graphdb.event.PropertyEntry;
import org.neo4j.graphdb.event.TransactionData;

/**
 * Finds the indexes that a commit may touch, at a cost that does not grow with the others. An index
 * is filed under its labels, or else under the values that a condition requires, or else its types.
 */
final class IndexRouter {
  final List<CatalogEntry> entries;
  private final LongHashSet catalogNodes = new LongHashSet();
  private final Map<String, List<CatalogEntry>> byLabel = new HashMap<>();
  private final Map<String, List<CatalogEntry>> byType = new HashMap<>();
  private final Map<String, Map<Object, List<CatalogEntry>>> byValue = new HashMap<>();
  private final Set<String> labelledTypes = new HashSet<>();
  private final Set<String> valuedTypes = new HashSet<>();

  /** By type, how many acyclic indexes with labels cover it. */
  private final Map<String, Integer> guards = new HashMap<>();

  /** The properties of relationships that any index tests or tracks. */
  private final Set<String> watched = new HashSet<>();

  IndexRouter(List<CatalogEntry> entries) {
    this.entries = entries;
    entries.forEach(this::add);
  }

  private void add(CatalogEntry entry) {
    Subgraph subgraph = entry.subgraph;
    catalogNodes.add(entry.node);
    file(entry, byLabel, List.of(entry.changeLabel.name(), entry.pageLabel.name()));
    file(entry, byType, entry.shortcuts.types());
    watched.addAll(entry.columns);
    subgraph.where().forEach(condition -> watched.add(condition.property()));
    Optional<Condition> required =
        subgraph.where().stream().filter(each -> each.requiredKeys() != null).findFirst();
    if (!subgraph.labels().isEmpty()) {
      file(entry, byLabel, subgraph.labels());
      labelledTypes.addAll(subgraph.types());
      if (entry.acyclic) {
        subgraph.types().forEach(type -> guards.merge(type, 1, Integer::sum));
      }
    } else if (required.isPresent()) {
      Condition condition = required.get();
      file(
          entry,
          byValue.computeIfAbsent(condition.property(), key -> new HashMap<>()),
          condition.requiredKeys());
      valuedTypes.addAll(subgraph.types());
    } else {
      file(entry, byType, subgraph.types());
    }
  }

  private static <K> void file(
      CatalogEntry entry, Map<K, List<CatalogEntry>> files, Collection<? extends K> keys) {
    keys.forEach(key -> files.computeIfAbsent(key, any -> new ArrayList<>()).add(entry));
  }

  /** Whether the commit creates, changes or deletes a catalog node. */
  boolean editsCatalog(TransactionData data) {
    for (var labels : List.of(data.assignedLabels(), data.removedLabels())) {
      for (LabelEntry each : labels) {
        if (each.label().name().equals(Catalog.LABEL.name())) {
          return true;
        }
      }
    }
    for (var properties : List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
      for (PropertyEntry<Node> each : properties) {
        if (catalogNodes.contains(Store.id(each.entity()))) {
          return true;
        }
      }
    }
    return false;
  }

  Set<CatalogEntry> concerned(Store store, TransactionData data) {
    Set<CatalogEntry> found = new LinkedHashSet<>();
    // These include the labels of new and of deleted nodes.
    for (var labels : List.of(data.assignedLabels(), data.removedLabels())) {
      labels.forEach(each -> found.addAll(byLabel.getOrDefault(each.label().name(), List.of())));
    }
    for (var properties : List.of(data.assignedNodeProperties(), data.removedNodeProperties())) {
      for (PropertyEntry<Node> each : properties) {
        if (Pages.PROPERTIES.contains(each.key())) {
          found.addAll(byLabelsOf(each.entity(), store));
        }
      }
    }
    for (var properties :
        List.of(data.assignedRelationshipProperties(), data.removedRelationshipProperties())) {
      for (PropertyEntry<Relationship> each : properties) {
        if (watched.contains(each.key())) {
          addByValue(each.key(), each.previouslyCommittedValue(), found);
          addCovering(each.entity(), store, data, found);
        }
      }
    }
    for (var relationships : List.of(data.createdRelationships(), data.deletedRelationships())) {
      relationships.forEach(each -> addCovering(each, store, data, found));
    }
    return found;
  }

  private void addCovering(
      Relationship relationship, Store store, TransactionData data, Set<CatalogEntry> found) {
    if (found.size() == entries.size()) {
      return;
    }
    String type = relationship.getType().name();
    found.addAll(byType.getOrDefault(type, List.of()));
    try {
      if (valuedTypes.contains(type) && !data.isDeleted(relationship)) {
        byValue
            .keySet()
            .forEach(key -> addByValue(key, relationship.getProperty(key, null), found));
      }
      if (labelledTypes.contains(type) && !data.isDeleted(relationship.getStartNode())) {
        addByStart(relationship.getStartNode(), type, store, found);
      }
    } catch (NotFoundException deletedByAnother) {
      // Whoever deleted it has left the record.
    }
  }

  private void addByStart(Node start, String type, Store store, Set<CatalogEntry> found) {
    Set<CatalogEntry> labelled = byLabelsOf(start, store);
    if (guards.containsKey(type)
        && labelled.stream()
                .filter(each -> each.acyclic && each.subgraph.types().contains(type))
                .count()
            < guards.get(type)) {
      // Whoever is labelling it into an acyclic index must see this edge, or be seen.
      store.tx.acquireWriteLock(start);
      labelled = byLabelsOf(start, store);
    }
    found.addAll(labelled);
  }

  private Set<CatalogEntry> byLabelsOf(Node node, Store store) {
    Set<CatalogEntry> labelled = new HashSet<>();
    store
        .labelsOf(Store.id(node))
        .forEach(label -> labelled.addAll(byLabel.getOrDefault(label, List.of())));
    return labelled;
  }

  private void addByValue(String property, Object value, Set<CatalogEntry> found) {
    if (value != null && byValue.containsKey(property)) {
      found.addAll(byValue.get(property).getOrDefault(Condition.keyOf(value), List.of()));
    }
  }
}
