package hopcut.neo4j;

import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.map.mutable.primitive.IntObjectHashMap;
import org.neo4j.internal.kernel.api.RelationshipScanCursor;
import org.neo4j.storageengine.api.PropertySelection;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;

/** Reads what an image holds of a relationship: its type, and the tracked properties. */
public final class LinkReader {
  /** A relationship, with a value or null for each column. */
  public record Link(long relationship, List<Object> values) {}

  private final Store store;
  private final List<String> columns;
  private final PropertySelection[] properties;
  private final IntObjectHashMap<Value> types = new IntObjectHashMap<>();
  private RelationshipScanCursor cursor;

  public LinkReader(Store store, List<String> columns) {
    this.store = store;
    this.columns = columns;
    properties = columns.stream().map(store::selection).toArray(PropertySelection[]::new);
  }

  /** One that is gone has no values. */
  public Link read(long relationship) {
    if (columns.isEmpty()) {
      return new Link(relationship, List.of());
    }
    cursor = cursor == null ? store.newScanCursor() : cursor;
    store.meter.spend(Store.NODE_STEPS);
    store.kernel.dataRead().singleRelationship(relationship, cursor);
    Object[] values = new Object[columns.size()];
    for (int at = cursor.next() ? 0 : values.length; at < values.length; at++) {
      values[at] =
          columns.get(at).equals(Condition.TYPE)
              ? types.getIfAbsentPutWithKey(cursor.type(), this::typeName)
              : store.property(cursor::properties, properties[at]);
    }
    return new Link(relationship, Arrays.asList(values));
  }

  private Value typeName(int type) {
    return Values.of(store.kernel.tokenRead().relationshipTypeGetName(type));
  }
}
