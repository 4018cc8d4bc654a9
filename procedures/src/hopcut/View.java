package hopcut;

import java.util.concurrent.CompletableFuture;

/**
 * What is known of an index between two changes. A new change makes a new view.
 *
 * @param changes how many edges and nodes of the subgraph were touched
 * @param pending their effect, or null if there are no records
 * @param obstacle why the shortcuts cannot be used, or null
 * @param audit ends with such a reason, or null, once the stored index was checked
 */
record View(
    Entry entry, int changes, Pending pending, String obstacle, CompletableFuture<String> audit) {

  static final String NO_LISTENER =
      "the change listener did not load, so writes go unseen; put the jar on the class path"
          + " (Neo4j's plugins folder) and restart";

  static View untrusted(Entry entry, String reason) {
    return new View(entry, 0, null, reason, CompletableFuture.completedFuture(null));
  }

  /** Why queries must search the live edges, or null. */
  String distrust() {
    return obstacle != null ? obstacle : audit.getNow(Audit.RUNNING);
  }
}
