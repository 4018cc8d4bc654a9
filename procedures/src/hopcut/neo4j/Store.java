package hopcut.neo4j;

import java.lang.reflect.Method;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.LongPredicate;
import java.util.function.Supplier;
import java.util.function.ToIntFunction;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Relationship;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;
import org.neo4j.internal.kernel.api.NodeCursor;
import org.neo4j.internal.kernel.api.PropertyCursor;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.internal.kernel.api.security.AccessMode;
import org.neo4j.internal.kernel.api.security.SecurityContext;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.values.storable.Value;

/**
 * Reads through kernel cursors, which make no object per relationship. It uses only calls that are
 * the same in Neo4j 5.26 and 2026.08, and sees what its transaction sees.
 */
public final class Store implements AutoCloseable {
  public static final long END = -1;

  /** What reading a node and a relationship cost, in a {@link Meter}'s steps. */
  public static final int NODE_STEPS = 128;

  static final int RELATIONSHIP_STEPS = 16;

  private static final Method READS_PROPERTY =
      Releases.method(
          AccessMode.class,
          "allowsReadPropertyAllRelTypes",
          "allowsTraverseAndReadAllMatchingRelProperties");

  public final Transaction tx;
  public final Meter meter;
  final KernelTransaction kernel;

  /** Whether the transaction is hopcut's own, and not a caller's. */
  final boolean background;

  private final List<Runnable> closers = new ArrayList<>();
  private NodeCursor nodes;
  private PropertyCursor properties;

  /** For a caller, whose transaction pays for the memory. */
  public Store(Transaction tx) {
    this.tx = tx;
    kernel = ((InternalTransaction) tx).kernelTransaction();
    background = false;
    meter = new Meter(kernel::assertOpen, kernel.memoryTracker());
  }

  Store(Transaction tx, Runnable check) {
    this.tx = tx;
    background = true;
    kernel = ((InternalTransaction) tx).kernelTransaction();
    Runnable both =
        () -> {
          kernel.assertOpen();
          check.run();
        };
    meter = new Meter(both, null);
  }

  Clock clock() {
    return Clock.of(databaseName(tx));
  }

  /** Waits until the commits that are being applied show whole. */
  public void awaitCommits() {
    new CommitWatch(this).disturbed();
  }

  /** The result of a short read that no commit overlapped, if a few attempts bring one. */
  public <T> T steadily(Supplier<T> read) {
    return new CommitWatch(this).steadily(read);
  }

  public static String databaseName(Transaction tx) {
    return ((InternalTransaction) tx).getDatabaseName();
  }

  @SuppressWarnings("removal") // Element ids are strings, and far slower.
  public static long id(Entity entity) {
    return entity.getId();
  }

  public Node node(long id) {
    return ((InternalTransaction) tx).newNodeEntity(id);
  }

  public Relationship relationship(long id) {
    return ((InternalTransaction) tx).newRelationshipEntity(id);
  }

  /** Lifts the caller's restrictions until this is closed. */
  public Store privileged() {
    closers.add(kernel.overrideWith(SecurityContext.AUTH_DISABLED)::close);
    return this;
  }

  /** Whether the caller's role hides nothing that decides what is in the subgraph. */
  public boolean seesAllOf(Subgraph subgraph) {
    return seesAllOf(kernel, subgraph);
  }

  static boolean seesAllOf(KernelTransaction kernel, Subgraph subgraph) {
    AccessMode mode = kernel.securityContext().mode();
    if (!mode.allowsTraverseAllLabels() || !mode.allowsTraverseAllRelTypes()) {
      return false;
    }
    for (Condition condition : subgraph.where()) {
      int key = kernel.tokenRead().propertyKey(condition.property());
      Object[] arguments =
          READS_PROPERTY.getParameterCount() == 1
              ? new Object[] {key}
              : new Object[] {
                ids(subgraph.types(), kernel.tokenRead()::relationshipType), new int[] {key}
              };
      if (key >= 0 && !(Boolean) Releases.call(READS_PROPERTY, mode, arguments)) {
        return false;
      }
    }
    return true;
  }

  int[] typeIds(List<String> names) {
    return ids(names, kernel.tokenRead()::relationshipType);
  }

  public int[] labelIds(List<String> names) {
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

  /** From the count store, so without this transaction's own writes. */
  public long countNodes(Label label) {
    int id = kernel.tokenRead().nodeLabel(label.name());
    return id < 0 ? 0 : kernel.dataRead().estimateCountsForNode(id);
  }

  public long[] findNodes(Label label) {
    try (ResourceIterator<Node> found = tx.findNodes(label)) {
      return found.stream().peek(node -> meter.spend(8)).mapToLong(Store::id).toArray();
    }
  }

  public boolean hasAnyLabel(long node, int[] labels) {
    if (labels.length > 0 && nodeAt(node) != null) {
      for (int label : labels) {
        if (nodes.hasLabel(label)) {
          return true;
        }
      }
    }
    return false;
  }

  /** None for a node that is gone. */
  public List<String> labelsOf(long node) {
    if (nodeAt(node) == null) {
      return List.of();
    }
    return Arrays.stream(nodes.labels().all()).mapToObj(kernel.tokenRead()::labelGetName).toList();
  }

  /** The shared cursor on this node, or null if there is no such node. */
  NodeCursor nodeAt(long node) {
    if (nodes == null) {
      nodes = kernel.cursors().allocateNodeCursor(kernel.cursorContext(), kernel.memoryTracker());
      onClose(() -> nodes.close());
    }
    meter.spend(NODE_STEPS);
    kernel.dataRead().singleNode(node, nodes);
    return nodes.next() ? nodes : null;
  }

  /** Whether a node meets the conditions, and has none of the labels. */
  public LongPredicate nodeTest(List<Condition> conditions, List<String> barredLabels) {
    Matcher matcher = Matcher.of(this, conditions);
    int[] barred = labelIds(barredLabels);
    return node ->
        !hasAnyLabel(node, barred)
            && (matcher == null || nodeAt(node) != null && matcher.passes(0, nodes::properties));
  }

  /** Null for a property that the database has never seen. */
  PropertySelection selection(String property) {
    int key = kernel.tokenRead().propertyKey(property);
    return key < 0 ? null : PropertySelection.selection(key);
  }

  /** One value of the entity whose properties `reader` opens, or null. */
  Value property(
      BiConsumer<PropertyCursor, PropertySelection> reader, PropertySelection selection) {
    if (selection == null) {
      return null;
    }
    if (properties == null) {
      properties =
          kernel.cursors().allocatePropertyCursor(kernel.cursorContext(), kernel.memoryTracker());
      onClose(() -> properties.close());
    }
    reader.accept(properties, selection);
    return properties.next() ? properties.propertyValue() : null;
  }

  RelationshipScanCursor newScanCursor() {
    RelationshipScanCursor cursor =
        kernel
            .cursors()
            .allocateRelationshipScanCursor(kernel.cursorContext(), kernel.memoryTracker());
    onClose(() -> cursor.close());
    return cursor;
  }

  /** A method reference would name the type that declares `close`, which differs by release. */
  void onClose(Runnable closer) {
    closers.add(closer);
  }

  @Override
  public void close() {
    while (!closers.isEmpty()) {
      closers.remove(closers.size() - 1).run();
    }
    meter.releaseTo(0);
  }
}
