package hopcut;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.ToIntFunction;
import org.neo4j.graphdb.Direction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.PropertyCursor;
import org.neo4j.internal.kernel.api.Read;
import org.neo4j.internal.kernel.api.RelationshipTraversalCursor;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.storageengine.api.RelationshipSelection;
import org.neo4j.values.storable.Value;

/**
 * Reads through kernel cursors, which make no object per relationship. It uses only calls that are
 * the same in Neo4j 5.26 and 2026.08, and sees what its transaction sees.
 */
final class Store implements AutoCloseable {
  static final long END = -1;
  private static final int STEPS_PER_TERMINATION_CHECK = 1024;

  final InternalTransaction tx;
  final KernelTransaction kernel;
  private final Read read;
  private final List<Steps> opened = new ArrayList<>(4);
  private NodeCursor nodes;
  private PropertyCursor properties;
  private int steps;

  Store(Transaction transaction) {
    tx = (InternalTransaction) transaction;
    kernel = tx.kernelTransaction();
    read = kernel.dataRead();
  }

  static KernelTransaction kernelOf(Transaction transaction) {
    return ((InternalTransaction) transaction).kernelTransaction();
  }

  @SuppressWarnings("removal") // Element ids are strings, and far slower.
  static long id(Entity entity) {
    return entity.getId();
  }

  Node node(long id) {
    return tx.newNodeEntity(id);
  }

  Relationship relationship(long id) {
    return tx.newRelationshipEntity(id);
  }

  int[] typeIds(List<String> names) {
    return ids(names, kernel.tokenRead()::relationshipType);
  }

  int[] labelIds(List<String> names) {
    return ids(names, kernel.tokenRead()::nodeLabel);
  }

  /** A name that the database has never seen has no id, and is left out. */
  private static int[] ids(List<String> names, ToIntFunction<String> lookUp) {
    int[] ids = new int[names.size()];
    int known = 0;
    for (String name : names) {
      ids[known] = lookUp.applyAsInt(name);
      known += ids[known] >= 0 ? 1 : 0;
    }
    return known == ids.length ? ids : Arrays.copyOf(ids, known);
  }

  boolean hasAnyLabel(long node, int[] labels) {
    if (!moveTo(node)) {
      return false;
    }
    for (int label : labels) {
      if (nodes.hasLabel(label)) {
        return true;
      }
    }
    return false;
  }

  /** Throws if the query was killed or has timed out. */
  void checkTermination() {
    if (++steps % STEPS_PER_TERMINATION_CHECK == 0) {
      kernel.assertOpen();
    }
  }

  /** Steps along the edges of a definition, or against them. */
  Steps steps(Definition definition, boolean along) {
    Steps made = new Steps(definition, along);
    opened.add(made);
    return made;
  }

  private boolean moveTo(long node) {
    if (nodes == null) {
      nodes = kernel.cursors().allocateNodeCursor(kernel.cursorContext(), kernel.memoryTracker());
    }
    read.singleNode(node, nodes);
    return nodes.next();
  }

  @Override
  public void close() {
    for (Steps each : opened) {
      if (each.cursor != null) {
        each.cursor.close();
      }
    }
    opened.clear();
    if (nodes != null) {
      nodes.close();
      nodes = null;
    }
    if (properties != null) {
      properties.close();
      properties = null;
    }
  }

  /** The neighbours of one node at a time, within a definition's types, labels and properties. */
  final class Steps implements Neighbours {
    private final Definition definition;
    private final RelationshipSelection first;
    private final RelationshipSelection second;
    private final int[] labels;
    private RelationshipTraversalCursor cursor;
    private RelationshipSelection current;
    private long node;

    private Steps(Definition definition, boolean along) {
      this.definition = definition;
      RelationshipSelection forward =
          select(definition.forward(), along ? Direction.OUTGOING : Direction.INCOMING);
      RelationshipSelection backward =
          select(definition.backward(), along ? Direction.INCOMING : Direction.OUTGOING);
      first = forward != null ? forward : backward;
      second = forward != null ? backward : null;
      labels = definition.labels().isEmpty() ? null : labelIds(definition.labels());
    }

    private RelationshipSelection select(List<String> types, Direction direction) {
      int[] ids = typeIds(types);
      return ids.length == 0 ? null : RelationshipSelection.selection(ids, direction);
    }

    @Override
    public void open(long from) {
      node = from;
      begin(labels == null || hasAnyLabel(from, labels) ? first : null);
    }

    private void begin(RelationshipSelection selection) {
      current = selection != null && moveTo(node) ? selection : null;
      if (current == null) {
        return;
      }
      if (cursor == null) {
        cursor =
            kernel
                .cursors()
                .allocateRelationshipTraversalCursor(
                    kernel.cursorContext(), kernel.memoryTracker());
      }
      nodes.relationships(cursor, selection);
    }

    @Override
    public long next() {
      while (current != null) {
        checkTermination();
        if (!cursor.next()) {
          begin(current == first ? second : null);
          continue;
        }
        long other = cursor.otherNodeReference();
        if ((definition.where().isEmpty() || passesFilter())
            && (labels == null || hasAnyLabel(other, labels))) {
          return other;
        }
      }
      return END;
    }

    /** The relationship that led to the latest neighbour. */
    long relationship() {
      return cursor.relationshipReference();
    }

    private boolean passesFilter() {
      if (properties == null) {
        properties =
            kernel.cursors().allocatePropertyCursor(kernel.cursorContext(), kernel.memoryTracker());
      }
      for (Map.Entry<String, List<Value>> rule : definition.where().entrySet()) {
        int key = kernel.tokenRead().propertyKey(rule.getKey());
        if (key < 0) {
          return false;
        }
        cursor.properties(properties, PropertySelection.selection(key));
        if (!properties.next() || !rule.getValue().contains(properties.propertyValue())) {
          return false;
        }
      }
      return true;
    }
  }
}
