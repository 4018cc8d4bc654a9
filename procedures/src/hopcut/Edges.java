package hopcut;

import java.util.Iterator;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.RelationshipType;
import org.neo4j.graphdb.ResourceIterator;

/** Every edge of a subgraph, a page at a time. */
final class Edges implements AutoCloseable {
  private static final int PAGE_EDGES = 1 << 16;

  private final Store store;
  private final Definition definition;
  private final int[] labels;
  private final Iterator<String> types;
  private ResourceIterator<Relationship> relationships;
  private boolean forward;
  private boolean backward;

  Edges(Store store, Definition definition) {
    this.store = store;
    this.definition = definition;
    labels = store.labelIds(definition.labels());
    types = definition.types().iterator();
  }

  /** Triples of source, target and relationship id; empty at the end. */
  LongArrayList nextPage() {
    LongArrayList page = new LongArrayList();
    while (page.size() < 3 * PAGE_EDGES && hasRelationship()) {
      store.checkTermination();
      Relationship relationship = relationships.next();
      long start = Store.id(relationship.getStartNode());
      long end = Store.id(relationship.getEndNode());
      if (inside(start) && inside(end) && definition.accepts(relationship)) {
        if (forward) {
          page.with(start, end, Store.id(relationship));
        }
        if (backward) {
          page.with(end, start, Store.id(relationship));
        }
      }
    }
    return page;
  }

  private boolean inside(long node) {
    return definition.labels().isEmpty() || store.hasAnyLabel(node, labels);
  }

  private boolean hasRelationship() {
    while (relationships == null || !relationships.hasNext()) {
      if (!types.hasNext()) {
        return false;
      }
      close();
      String type = types.next();
      forward = definition.forward().contains(type);
      backward = definition.backward().contains(type);
      relationships = store.tx.findRelationships(RelationshipType.withName(type));
    }
    return true;
  }

  @Override
  public void close() {
    if (relationships != null) {
      relationships.close();
    }
  }
}
