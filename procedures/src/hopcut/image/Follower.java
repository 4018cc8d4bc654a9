package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.changes.Change;
import hopcut.changes.ChangeReader;
import hopcut.neo4j.Clock;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BooleanSupplier;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.NotFoundException;

/**
 * Applies an index's change records to its overlay, for as long as its catalog node stays the same.
 * The store is the only source, since a cluster's followers call no listener.
 */
final class Follower {
  static final long OUTDATED = -1;

  /** After so many, the overlay has all earlier commits and perhaps parts of later ones. */
  private static final int ROUNDS = 16;

  /**
   * Nodes whose relationships are read again after every commit, until `settled` holds. A commit
   * that found a node without the index's labels has left no record, and may land after the one
   * that added them.
   */
  private record Unsettled(long[] nodes, BooleanSupplier settled) {}

  final CatalogEntry entry;

  /** Null while there is no image. */
  Overlay overlay;

  private final Indexes indexes;
  private final ChangeReader reader;
  private List<Unsettled> unsettled = List.of();
  private int changes;
  private int updates;
  private String damage;
  private boolean gap;

  Follower(Indexes indexes, CatalogEntry entry) {
    this(indexes, entry, new ChangeReader(entry, indexes.listener));
  }

  private Follower(Indexes indexes, CatalogEntry entry, ChangeReader reader) {
    this.indexes = indexes;
    this.entry = entry;
    this.reader = reader;
  }

  /** Before the first catching up. The image differs from the store at the `outdated` nodes. */
  void beginWith(Image image, long[] outdated) {
    overlay = new Overlay(image);
    unsettled = List.of(new Unsettled(outdated, () -> true));
  }

  /** One with the same overlay for the catalog node's new state. */
  Follower succeededBy(CatalogEntry changed) {
    Follower next = new Follower(indexes, changed);
    next.overlay = overlay;
    next.unsettled = unsettled;
    return next;
  }

  /** One that goes on from here by itself. */
  Follower copy() {
    Follower copy = new Follower(indexes, entry, reader.copy());
    copy.overlay = overlay;
    copy.unsettled = unsettled;
    copy.changes = changes;
    copy.updates = updates;
    copy.damage = damage;
    copy.gap = gap;
    return copy;
  }

  /** Returns the count of commits that it has reached, or OUTDATED. It may be interrupted. */
  long catchUp(Store store) {
    Clock clock = indexes.database.clock;
    for (int round = 1; ; round++) {
      long time = clock.settle(store.meter);
      long[] unread = reader.unread(store);
      if (clock.now() != time) {
        clock.settle(store.meter);
      }
      if (!entry.sameAs(indexes.catalog.named(store, entry.name))) {
        return OUTDATED;
      }
      try {
        ChangeReader.read(store, gap ? new long[0] : reader.gaps(store)).forEach(this::noteReason);
        absorb(ChangeReader.read(store, unread), store);
      } catch (NotFoundException deletedJustNow) {
        continue;
      }
      reader.markRead(unread);
      // A commit that showed in what was read has left a record for the next round.
      if (unread.length == 0 || clock.now() == time || round >= ROUNDS) {
        return time;
      }
    }
  }

  private void absorb(List<Change> records, Store store) {
    records.forEach(this::noteReason);
    if (overlay == null) {
      unsettled = List.of();
    } else if (!records.isEmpty() || !unsettled.isEmpty()) {
      edit(records, store);
    }
    for (Change change : records) {
      changes += change.size() - change.updates();
      updates += change.updates();
    }
  }

  private void edit(List<Change> records, Store store) {
    EditReader reading = new EditReader(overlay, store);
    LongHashSet nodes = new LongHashSet();
    records.forEach(change -> reading.readRecord(change, nodes));
    List<Unsettled> left = new ArrayList<>(unsettled);
    if (nodes.notEmpty()) {
      // A member of a cluster cannot know what the leader is committing, so it waits for a refresh.
      left.add(
          new Unsettled(
              nodes.toArray(),
              indexes.database.standsAlone() ? indexes.database.commitsUnderWay() : () -> false));
    }
    left.forEach(batch -> nodes.addAll(batch.nodes));
    // Asked before the read, which is then the last that these nodes need.
    left.removeIf(batch -> batch.settled.getAsBoolean());
    reading.readNodes(nodes.toSortedArray());
    overlay = overlay.after(reading.edits, store.meter);
    unsettled = left;
  }

  private void noteReason(Change change) {
    if (change.gap() || damage == null) {
      damage = change.reason();
    }
    gap |= change.gap();
    overlay = gap ? null : overlay;
  }

  boolean recorded() {
    return !gap;
  }

  /** `finding` is what is known against the stored shortcuts from elsewhere, or null. */
  IndexView view(String finding) {
    String distrust = !entry.ready ? "its shortcuts are not complete" : damage;
    return new IndexView(
        entry,
        changes,
        updates,
        reader.count(),
        distrust == null ? finding : distrust,
        !gap,
        overlay);
  }
}
