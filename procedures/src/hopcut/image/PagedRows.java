package hopcut.image;

import hopcut.catalog.Pages;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/** Makes rows of one layer's pages. Their pairs ascend, so they need no buffer and no sorting. */
final class PagedRows implements Consumer<byte[]> {
  private record Page(int firstRow, int lastRow, int[] nodes) implements Comparable<Page> {
    @Override
    public int compareTo(Page other) {
      return firstRow == other.firstRow ? nodes[0] - other.nodes[0] : firstRow - other.firstRow;
    }
  }

  /** The sum of {@link EdgeBuffer#hash} over the shortcuts. */
  long fingerprint;

  private final int sourcePlace;
  private final Numbering numbering;
  private final LongConsumer grown;
  private final List<Page> pages = new ArrayList<>();
  private long[] ids = {};
  private int[] offsets;
  private long count;
  private boolean sound = true;

  /** `grown` is told the number of pairs now and then. With no numbering, no pair is kept. */
  PagedRows(boolean targetsFirst, Numbering numbering, LongConsumer grown) {
    sourcePlace = targetsFirst ? 1 : 0;
    this.numbering = numbering;
    this.grown = grown;
  }

  @Override
  public void accept(byte[] data) {
    ids = ids.length == 0 ? new long[2 * Pages.MOST_PAIRS] : ids;
    int pairs = Pages.decode(data, ids);
    for (int at = 0; at < 2 * pairs; at += 2) {
      fingerprint += EdgeBuffer.hash(ids[at + sourcePlace], ids[at + 1 - sourcePlace]);
    }
    if (numbering != null && sound && pairs > 0) {
      grown.accept(count += pairs);
      sound = keep(new int[pairs]);
    }
  }

  private boolean keep(int[] nodes) {
    offsets = offsets == null ? new int[numbering.size + 1] : offsets;
    int row = 0;
    for (int at = 0; at < nodes.length; at++) {
      int before = row;
      row = at > 0 && ids[2 * at] == ids[2 * at - 2] ? row : numbering.number(ids[2 * at]);
      nodes[at] = numbering.number(ids[2 * at + 1]);
      if (row < before || nodes[at] < 0 || at > 0 && row == before && nodes[at] <= nodes[at - 1]) {
        return false;
      }
      offsets[row + 1]++;
    }
    return pages.add(new Page(numbering.number(ids[0]), row, nodes));
  }

  /** By the pairs' first ids. Null if an end has no number, or if pairs are out of order. */
  Rows rows() {
    if (!sound || count == 0) {
      return sound ? Rows.EMPTY : null;
    }
    pages.sort(null);
    int[] nodes = new int[Math.toIntExact(count)];
    int filled = 0;
    int row = -1;
    for (Page page : pages) {
      if (page.firstRow < row || page.firstRow == row && page.nodes[0] <= nodes[filled - 1]) {
        return null;
      }
      System.arraycopy(page.nodes, 0, nodes, filled, page.nodes.length);
      filled += page.nodes.length;
      row = page.lastRow;
    }
    pages.clear();
    Rows.accumulate(offsets);
    return new Rows(offsets, nodes);
  }
}
