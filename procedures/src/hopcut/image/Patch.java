package hopcut.image;

import hopcut.neo4j.LinkReader.Link;
import java.util.Arrays;
import java.util.List;

/**
 * The corrections to one row.
 *
 * @param hidden rising positions in the rows, of entries that are gone
 * @param added rising nodes
 * @param links the relationship for each of those, with rising ids where they are parallel
 */
record Patch(int[] hidden, int[] added, Link[] links, long linkBytes) {
  static final Patch NONE = new Patch(new int[0], new int[0], new Link[0], 0);

  /**
   * An {@link Edit} as the row of `node` sees it.
   *
   * @param position where the image has that relationship, or -1
   */
  record Correction(int node, int other, long relationship, int position, Link link)
      implements Comparable<Correction> {
    @Override
    public int compareTo(Correction that) {
      return node != that.node
          ? node - that.node
          : other != that.other
              ? other - that.other
              : Long.compare(relationship, that.relationship);
    }
  }

  /** The corrections must be sorted. Of two for one relationship, the later counts. */
  Patch with(List<Correction> corrections) {
    int[] nodes = new int[added.length + corrections.size()];
    Link[] all = new Link[nodes.length];
    long bytes = linkBytes;
    int read = 0;
    int written = 0;
    for (int at = 0; at < corrections.size(); at++) {
      Correction next = corrections.get(at);
      if (at + 1 < corrections.size() && next.compareTo(corrections.get(at + 1)) == 0) {
        continue;
      }
      int place = place(next.other, next.relationship);
      System.arraycopy(added, read, nodes, written, place - read);
      System.arraycopy(links, read, all, written, place - read);
      written += place - read;
      read = place;
      if (holdsAt(place, next.other, next.relationship)) {
        bytes -= links[read++].bytes();
      }
      if (next.link != null) {
        nodes[written] = next.other;
        all[written++] = next.link;
        bytes += next.link.bytes();
      }
    }
    System.arraycopy(added, read, nodes, written, added.length - read);
    System.arraycopy(links, read, all, written, added.length - read);
    written += added.length - read;
    return new Patch(
        hiddenWith(corrections), Arrays.copyOf(nodes, written), Arrays.copyOf(all, written), bytes);
  }

  private int[] hiddenWith(List<Correction> corrections) {
    int[] gone = Arrays.copyOf(hidden, hidden.length + corrections.size());
    int count = hidden.length;
    int last = -1;
    for (Correction each : corrections) {
      if (each.position > last && !hides(each.position)) {
        gone[count++] = last = each.position;
      }
    }
    Arrays.sort(gone, 0, count);
    return Arrays.copyOf(gone, count);
  }

  boolean hides(int position) {
    return hidden.length > 0 && Arrays.binarySearch(hidden, position) >= 0;
  }

  int hiddenBefore(int position) {
    int at = Arrays.binarySearch(hidden, position);
    return at < 0 ? ~at : at;
  }

  /** Where this relationship is among the added ones, or would be. */
  int place(int other, long relationship) {
    return Image.firstWhere(
        0,
        added.length,
        at -> added[at] == other ? links[at].relationship() >= relationship : added[at] > other);
  }

  boolean leadsAt(int place, int other) {
    return place < added.length && added[place] == other;
  }

  boolean holdsAt(int place, int other, long relationship) {
    return leadsAt(place, other) && links[place].relationship() == relationship;
  }

  /** The rows of both directions share each link, so each counts half of it. */
  long bytes() {
    return this == NONE ? 0 : 96 + 4L * hidden.length + 8L * added.length + linkBytes / 2;
  }
}
