package hopcut.image;

import java.util.Arrays;

/**
 * How far a graph may have moved from the one that its shortcuts or landmarks describe.
 *
 * @param added source and target of each new edge, or null if they are too many to look at
 * @param removed whether any edge may be gone
 */
public record Drift(int[] added, boolean removed) {
  public static final Drift NONE = new Drift(new int[0], false);
  static final int MOST_EDGES = 64;

  public boolean addsNothing() {
    return added != null && added.length == 0;
  }

  public Drift and(int[] moreAdded, boolean moreRemoved) {
    int[] all = null;
    if (added != null && moreAdded != null && added.length + moreAdded.length <= 2 * MOST_EDGES) {
      all = Arrays.copyOf(added, added.length + moreAdded.length);
      System.arraycopy(moreAdded, 0, all, added.length, moreAdded.length);
    }
    return all != null && all.length == 0 && !removed && !moreRemoved
        ? NONE
        : new Drift(all, removed || moreRemoved);
  }
}
