package hopcut;

import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Transaction;

/**
 * Checks an index that was not built under this listener's eyes, as after any restart: the stored
 * fingerprints, moved by the recorded changes, must equal those of the graph.
 */
final class Audit {
  static final String RUNNING = "it is being checked after a restart";
  private static final int ATTEMPTS = 5;
  private static final long DOWN_WEIGHT = 3;

  private Audit() {}

  /** A reason not to trust the index, or null. */
  static String run(Keeper keeper, Entry entry) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      try (Transaction tx = keeper.database.beginTx();
          Store store = new Store(tx)) {
        LongHashSet records = Tracker.listRecords(tx, entry);
        keeper.clock.settle();
        String finding = compare(store, entry, records);
        keeper.clock.settle();
        if (finding == null || records.equals(Tracker.listRecords(tx, entry))) {
          return finding;
        }
      }
    }
    return "writes kept it from being checked after a restart";
  }

  private static String compare(Store store, Entry entry, LongHashSet records) {
    long edges = entry.number("fingerprint");
    long shortcuts = entry.number("shortcutFingerprint");
    for (long record : records.toArray()) {
      Change change = Change.read(store.node(record));
      for (int edge = 0; edge < change.size(); edge++) {
        long hash = hash(change.source(edge), change.target(edge));
        switch (change.kind(edge)) {
          case Change.ADDED -> edges += hash;
          case Change.REMOVED -> edges -= hash;
          case Change.LOST_UP_OR_HOP -> shortcuts -= hash;
          case Change.LOST_DOWN -> shortcuts -= DOWN_WEIGHT * hash;
          default -> {
            // If the edge really came or went, the sums differ, which errs on the safe side.
          }
        }
      }
    }
    if (edges != fingerprint(store, entry.definition)) {
      return "the graph differs from the one indexed, in ways that the listener did not see";
    }
    long stored =
        fingerprint(store, Definition.ofType(entry.upType))
            + fingerprint(store, Definition.ofType(entry.hopType))
            + DOWN_WEIGHT * fingerprint(store, Definition.ofType(entry.downType));
    return shortcuts == stored ? null : "its shortcuts changed while the listener was away";
  }

  private static long fingerprint(Store store, Definition definition) {
    long sum = 0;
    try (Edges edges = new Edges(store, definition)) {
      for (LongArrayList page; (page = edges.nextPage()).notEmpty(); ) {
        for (int at = 0; at < page.size(); at += 3) {
          sum += hash(page.get(at), page.get(at + 1));
        }
      }
    }
    return sum;
  }

  /** The same as `fingerprint` in the Python package. */
  private static long hash(long source, long target) {
    return mix(mix(source) + target);
  }

  private static long mix(long value) {
    long mixed = value + 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 30) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
    return mixed ^ mixed >>> 31;
  }
}
