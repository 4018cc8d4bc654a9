package hopcut.neo4j;

import java.util.Iterator;
import java.util.List;
import org.neo4j.exceptions.KernelException;
import org.neo4j.internal.kernel.api.IndexQueryConstraints;
import org.neo4j.internal.kernel.api.InternalIndexState;
import org.neo4j.internal.kernel.api.Read;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.internal.kernel.api.RelationshipTypeIndexCursor;
import org.neo4j.internal.kernel.api.TokenPredicate;
import org.neo4j.internal.schema.IndexDescriptor;
import org.neo4j.internal.schema.SchemaDescriptors;
import org.neo4j.kernel.api.KernelTransaction;

/** Every stored edge of a subgraph. A scan is no snapshot: writes beside it may half show. */
public final class EdgeScan {
  /** Takes an edge in the way of reachability, with the id of its relationship. */
  public interface Sink {
    void accept(long source, long target, long relationship);
  }

  /** Reading all relationships in turn beats the index for a type that has this share of them. */
  private static final int COMMON_ONE_IN = 3;

  private final Store store;
  private final Subgraph subgraph;
  private final LabelTest labels;
  private final Matcher matcher;
  private final CommitWatch commits;
  private final Iterator<String> types;
  private final RelationshipScanCursor cursor;

  private RelationshipTypeIndexCursor ofType;
  private LinkReader again;
  private int type = -1;
  private boolean forward;
  private boolean backward;

  public EdgeScan(Store store, Subgraph subgraph) {
    this.store = store;
    this.subgraph = subgraph;
    labels = subgraph.labels().isEmpty() ? null : new LabelTest(store, subgraph.labels());
    types = subgraph.types().iterator();
    matcher = Matcher.of(store, subgraph.where());
    cursor = store.newScanCursor();
    commits = new CommitWatch(store);
  }

  /** Reads on for `most` relationships, and tells whether there may be more. */
  public boolean read(long most, Sink sink) {
    for (long count = 0; count < most; count++) {
      commits.beginRead();
      if (!nextRelationship()) {
        return false;
      }
      long start = cursor.sourceNodeReference();
      long end = cursor.targetNodeReference();
      boolean passes =
          (labels == null || labels.passes(start) && labels.passes(end))
              && (matcher == null || matcher.passes(type, cursor::properties));
      // A torn read can miss a label or a property, and a missing property can pass or fail.
      if ((!passes || matcher != null) && commits.disturbed()
          ? passesOnSecondRead(start, end)
          : passes) {
        if (forward) {
          sink.accept(start, end, cursor.relationshipReference());
        }
        if (backward) {
          sink.accept(end, start, cursor.relationshipReference());
        }
      }
    }
    return true;
  }

  private boolean passesOnSecondRead(long start, long end) {
    again = again == null ? new LinkReader(store, subgraph, List.of()) : again;
    return again.edge(forward ? start : end, forward ? end : start, cursor.relationshipReference())
        != null;
  }

  private boolean nextRelationship() {
    while (true) {
      store.meter.spend(Store.RELATIONSHIP_STEPS);
      boolean more = type >= 0 && (ofType == null ? cursor.next() : ofType.next());
      if (more && ofType != null) {
        store.kernel.dataRead().singleRelationship(ofType.relationshipReference(), cursor);
      }
      if (more && (ofType == null || cursor.next()) && cursor.type() == type) {
        return true;
      }
      if (!more && !types.hasNext()) {
        type = -1;
        return false;
      }
      if (!more) {
        begin(types.next());
      }
    }
  }

  private void begin(String name) {
    KernelTransaction kernel = store.kernel;
    Read read = kernel.dataRead();
    forward = subgraph.forward().contains(name);
    backward = subgraph.backward().contains(name);
    type = kernel.tokenRead().relationshipType(name);
    ofType = null;
    if (type < 0) {
      return;
    }
    long count = read.estimateCountsForRelationships(-1, type, -1);
    Iterator<IndexDescriptor> lookups =
        kernel.schemaRead().index(SchemaDescriptors.ANY_TOKEN_RELATIONSHIP_SCHEMA_DESCRIPTOR);
    IndexDescriptor lookup = lookups.hasNext() ? lookups.next() : null;
    try {
      if (lookup == null
          || count * COMMON_ONE_IN > read.estimateCountsForRelationships(-1, -1, -1)
          || kernel.schemaRead().indexGetState(lookup) != InternalIndexState.ONLINE) {
        read.allRelationshipsScan(cursor);
        return;
      }
      ofType =
          kernel
              .cursors()
              .allocateRelationshipTypeIndexCursor(kernel.cursorContext(), kernel.memoryTracker());
      RelationshipTypeIndexCursor opened = ofType;
      store.onClose(() -> opened.close());
      read.relationshipTypeScan(
          read.tokenReadSession(lookup),
          ofType,
          IndexQueryConstraints.unconstrained(),
          new TokenPredicate(type),
          kernel.cursorContext());
    } catch (KernelException error) {
      throw new IllegalStateException(error.getMessage(), error);
    }
  }
}
