package hopcut.image;

import hopcut.catalog.CatalogEntry;

/**
 * What is known of an index between two changes. A new change makes a new view.
 *
 * @param changes how many edges, shortcuts and nodes were touched since the publication
 * @param updates how often a tracked property has changed since then
 * @param records how many records tell of both
 * @param distrust another reason not to use the stored shortcuts, or null
 * @param recorded whether every commit that touches the index still leaves a record
 * @param overlay the graph in memory, or null
 */
public record IndexView(
    CatalogEntry entry,
    int changes,
    int updates,
    int records,
    String distrust,
    boolean recorded,
    Overlay overlay) {

  public static final String UNCHECKED = "it is being checked after a restart";
  public static final String NO_LISTENER =
      "the change listener did not load, so writes go unseen; put the plugin on the class path"
          + " (Neo4j's plugins folder) and restart";

  public static IndexView untrusted(CatalogEntry entry, String reason) {
    return new IndexView(entry, 0, 0, 0, reason, false, null);
  }

  /** Whether the stored shortcuts describe the committed graph. */
  public boolean fresh() {
    return distrust == null && changes == 0;
  }

  /** Whether no commit touched the index between the two, as far as records tell. */
  public boolean sameStateAs(IndexView other) {
    return entry == other.entry
        && records == other.records
        && recorded == other.recorded
        && overlay == other.overlay;
  }

  /** How near the records are to the limit at which they stop, from 0 to 1. */
  public double recordsUsed() {
    return Math.max((double) changes / entry.changeLimit(), (double) updates / entry.updateLimit());
  }
}
