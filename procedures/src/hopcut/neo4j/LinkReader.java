package hopcut.neo4j;

import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.eclipse.collections.impl.set.mutable.primitive.IntHashSet;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/** Reads what an image holds of a relationship: its type, and the tracked properties. */
public final class LinkReader {
  /** A relationship, with a value or null for each column. */
  public record Link(long relationship, List<Object> values) {
    /** Whether no condition could tell the two apart. Either may be null. */
    public static boolean same(Link one, Link other) {
      if (one == null || other == null) {
        return one == other;
      }
      for (int at = 0; at < one.values.size(); at++) {
        if (!Objects.equals(
            ValueTable.identity(one.values.get(at)), ValueTable.identity(other.values.get(at)))) {
          return false;
        }
      }
      return one.relationship == other.relationship;
    }

    public long bytes() {
      long bytes = values.isEmpty() ? 24 : 64;
      for (Object value : values) {
        bytes += Integer.BYTES + (value == null ? 0 : ((Value) value).estimatedHeapUsage());
      }
      return bytes;
    }
  }

  private final Store store;
  private final CommitWatch commits;
  private final IntHashSet forward;
  private final IntHashSet backward;
  private final int[] labels;
  private final Matcher matcher;
  private final List<String> columns;
  private final PropertySelection[] properties;
  private final IntObjectHashMap<Value> types = new IntObjectHashMap<>();
  private RelationshipScanCursor cursor;

  public LinkReader(Store store, Subgraph subgraph, List<String> columns) {
    this.store = store;
    this.columns = columns;
    commits = new CommitWatch(store);
    forward = new IntHashSet(store.typeIds(subgraph.forward()));
    backward = new IntHashSet(store.typeIds(subgraph.backward()));
    labels = subgraph.labels().isEmpty() ? null : store.labelIds(subgraph.labels());
    matcher = Matcher.of(store, subgraph.where());
    properties = columns.stream().map(store::selection).toArray(PropertySelection[]::new);
  }

  /** Null unless the relationship makes this edge of the subgraph now. */
  public Link edge(long source, long target, long relationship) {
    return commits.steadily(
        () -> makes(source, target, relationship) ? link(relationship, true) : null);
  }

  private boolean makes(long source, long target, long relationship) {
    if (!moveTo(relationship)) {
      return false;
    }
    long start = cursor.sourceNodeReference();
    long end = cursor.targetNodeReference();
    return (start == source && end == target && forward.contains(cursor.type())
            || start == target && end == source && backward.contains(cursor.type()))
        && (labels == null || store.hasAnyLabel(start, labels) && store.hasAnyLabel(end, labels))
        && (matcher == null || matcher.passes(cursor.type(), cursor::properties));
  }

  /** One that is gone has no values. */
  public Link read(long relationship) {
    return columns.isEmpty()
        ? link(relationship, false)
        : commits.steadily(() -> link(relationship, moveTo(relationship)));
  }

  private boolean moveTo(long relationship) {
    cursor = cursor == null ? store.newScanCursor() : cursor;
    store.meter.spend(Store.NODE_STEPS);
    store.kernel.dataRead().singleRelationship(relationship, cursor);
    return cursor.next();
  }

  private Link link(long relationship, boolean exists) {
    Object[] values = new Object[columns.size()];
    for (int at = 0; exists && at < values.length; at++) {
      values[at] =
          columns.get(at).equals(Condition.TYPE)
              ? types.getIfAbsentPutWithKey(cursor.type(), this::typeName)
              : store.property(cursor::properties, properties[at]);
    }
    return new Link(relationship, values.length == 0 ? List.of() : Arrays.asList(values));
  }

  private Value typeName(int type) {
    return Values.of(store.kernel.tokenRead().relationshipTypeGetName(type));
  }
}
