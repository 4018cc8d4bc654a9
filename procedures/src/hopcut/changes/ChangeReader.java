package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;

/**
 * Finds the change records of an index that it has not read yet.
 *
 * <p>Records only accumulate, so their count tells how many are new. Two things delete them, and
 * may hand their ids to new ones: a builder, who changes the catalog node and so calls for a new
 * reader, and a user, whose transaction leaves a record among the {@link #gaps}.
 */
public final class ChangeReader {
  private static final int LOOKS_AT_HINTS = 4;

  private final CatalogEntry entry;
  private final ChangeListener listener;
  private final LongHashSet read = new LongHashSet();

  public ChangeReader(CatalogEntry entry, ChangeListener listener) {
    this.entry = entry;
    this.listener = listener;
  }

  public ChangeReader copy() {
    ChangeReader copy = new ChangeReader(entry, listener);
    copy.read.addAll(read);
    return copy;
  }

  /** The ids of the new records. One can show before the rest of its commit does. */
  public long[] unread(Store store) {
    int[] label = store.labelIds(List.of(entry.changeLabel.name()));
    // Only a hint: a follower's listener writes nothing, and a transaction may roll back.
    LongHashSet found = new LongHashSet();
    long missing = countUnread(store);
    for (int look = 0; look < LOOKS_AT_HINTS && found.size() < missing; look++) {
      for (int age = 0; age < ChangeListener.REMEMBERED && found.size() < missing; age++) {
        long node = listener.recentRecord(age);
        if (!read.contains(node) && store.hasAnyLabel(node, label)) {
          found.add(node);
        }
      }
      // Counted again, since a record that was not counted yet may have stood in for an older one.
      store.awaitCommits();
      missing = countUnread(store);
    }
    return found.size() == missing
        ? found.toArray()
        : Arrays.stream(store.findNodes(entry.changeLabel))
            .filter(n -> !read.contains(n))
            .toArray();
  }

  private long countUnread(Store store) {
    return store.countNodes(entry.changeLabel) - read.size();
  }

  /** It throws NotFoundException if a record was deleted just now. */
  public static List<Change> read(Store store, long[] records) {
    return Arrays.stream(records)
        .peek(record -> store.meter.spend(4 * Store.NODE_STEPS))
        .mapToObj(record -> Change.read(store.node(record)))
        .toList();
  }

  public void markRead(long[] records) {
    read.addAll(records);
  }

  public int count() {
    return read.size();
  }

  /** The records that say that others are missing, whether they were read or not. */
  public long[] gaps(Store store) {
    if (store.countNodes(Change.GAP) == 0) {
      return new long[0];
    }
    int[] label = store.labelIds(List.of(entry.changeLabel.name()));
    return Arrays.stream(store.findNodes(Change.GAP))
        .filter(node -> store.hasAnyLabel(node, label))
        .toArray();
  }
}
