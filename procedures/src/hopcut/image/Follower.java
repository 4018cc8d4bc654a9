package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.changes.Change;
import hopcut.changes.ChangeReader;
import hopcut.neo4j.Clock;
import hopcut.neo4j.Store;
import java.util.List;
import org.neo4j.graphdb.NotFoundException;

/**
 * Applies an index's change records to its overlay, for as long as its catalog node stays the same.
 * The store is the only source, since a cluster's followers call no listener.
 */
final class Follower {
  static final long OUTDATED = -1;

  /** After so many, the overlay has all earlier commits and perhaps parts of later ones. */
  private static final int ROUNDS = 16;

  final CatalogEntry entry;

  /** Null while there is no image. */
  Overlay overlay;

  private final Indexes indexes;
  private final ChangeReader reader;
  private int changes;
  private String damage;
  private boolean gap;

  Follower(Indexes indexes, CatalogEntry entry, Overlay overlay) {
    this.indexes = indexes;
    this.entry = entry;
    this.overlay = overlay;
    reader = new ChangeReader(entry, indexes.listener);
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
    if (overlay != null && !records.isEmpty()) {
      overlay = overlay.after(records, store);
    }
    for (Change change : records) {
      for (int edge = 0; edge < change.size(); edge++) {
        changes += change.kind(edge) == Change.NOTED ? 0 : 1;
      }
    }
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
        entry, changes, reader.count(), distrust == null ? finding : distrust, !gap, overlay);
  }
}
