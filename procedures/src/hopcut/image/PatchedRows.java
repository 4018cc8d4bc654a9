package hopcut.image;

import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;
import java.util.function.Predicate;

/**
 * Rows with some of them corrected. It never changes: a correction makes a new one, which shares
 * all pages of patches that it does not touch.
 */
final class PatchedRows {
  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;

  final Rows rows;
  private final Patch[][] pages;
  private long bytes;

  PatchedRows(Rows rows) {
    this(rows, new Patch[0][], 0);
  }

  private PatchedRows(Rows rows, Patch[][] pages, long bytes) {
    this.rows = rows;
    this.pages = pages;
    this.bytes = bytes;
  }

  /** With more corrections, and room for so many nodes. It sorts the list. */
  PatchedRows with(List<Patch.Correction> corrections, int nodes, Meter meter) {
    corrections.sort(null);
    PatchedRows after =
        new PatchedRows(rows, Arrays.copyOf(pages, (nodes >>> PAGE_BITS) + 1), bytes);
    for (int from = 0, to = 0; from < corrections.size(); from = to) {
      int node = corrections.get(from).node();
      while (to < corrections.size() && corrections.get(to).node() == node) {
        to++;
      }
      Patch old = get(node);
      meter.spend(64 * (to - from) + old.hidden().length + old.added().length);
      after.put(node, old.with(corrections.subList(from, to)), this);
    }
    return after;
  }

  private void put(int node, Patch patch, PatchedRows original) {
    int page = node >>> PAGE_BITS;
    bytes += patch.bytes() - get(node).bytes() + (pages[page] == null ? 4 * PAGE : 0);
    if (pages[page] == original.page(page)) {
      pages[page] = pages[page] == null ? new Patch[PAGE] : pages[page].clone();
    }
    pages[page][node & PAGE - 1] = patch;
  }

  private Patch[] page(int page) {
    return page < pages.length ? pages[page] : null;
  }

  Patch get(int node) {
    Patch[] page = page(node >>> PAGE_BITS);
    Patch patch = page == null ? null : page[node & PAGE - 1];
    return patch == null ? Patch.NONE : patch;
  }

  /** Whether any relationship leads from the node to the other. */
  boolean joins(int node, int other) {
    Patch patch = get(node);
    int first = rows.find(node, other);
    int end = rows.find(node, other + 1);
    return end - first > patch.hiddenBefore(end) - patch.hiddenBefore(first)
        || patch.leadsAt(patch.place(other, 0), other);
  }

  long bytes() {
    return bytes;
  }

  Neighbours cursor() {
    return bytes == 0 ? rows.cursor() : new Cursor();
  }

  Neighbours cursor(IntPredicate byPosition, Predicate<Link> byLink) {
    return new FilteredCursor(byPosition, byLink);
  }

  /** Copies the entries that pass, from a few at a time. */
  private final class FilteredCursor extends Neighbours {
    private static final int RUN = 64;

    private final IntPredicate byPosition;
    private final Predicate<Link> byLink;
    private Patch patch;
    private int position;
    private int end;

    FilteredCursor(IntPredicate byPosition, Predicate<Link> byLink) {
      this.byPosition = byPosition;
      this.byLink = byLink;
      nodes = new int[RUN];
    }

    @Override
    public void open(int node) {
      patch = get(node);
      position = rows.from(node);
      end = rows.to(node);
      advance();
    }

    @Override
    public int degree(int node) {
      return rows.to(node) - rows.from(node);
    }

    /** Positions past the row's end stand for the added entries. */
    @Override
    protected void advance() {
      int total = end + patch.added().length;
      int last = Math.min(total, position + RUN);
      int count = 0;
      int at = position;
      for (; at < last && at < end; at++) {
        if (byPosition.test(at) && !patch.hides(at)) {
          nodes[count++] = rows.nodes()[at];
        }
      }
      for (; at < last; at++) {
        if (byLink.test(patch.links()[at - end])) {
          nodes[count++] = patch.added()[at - end];
        }
      }
      from = 0;
      to = count;
      position = last;
      more = last < total;
    }
  }

  /** Gives the runs between the hidden entries, and then the added ones. */
  private final class Cursor extends Neighbours {
    private Patch patch;
    private int passed;
    private int end;

    @Override
    public void open(int node) {
      patch = get(node);
      nodes = rows.nodes();
      from = rows.from(node);
      to = end = rows.to(node);
      more = patch != Patch.NONE;
      if (more) {
        passed = 0;
        to = patch.hidden().length > 0 ? patch.hidden()[0] : end;
      }
    }

    @Override
    public int degree(int node) {
      return rows.to(node) - rows.from(node) + get(node).added().length;
    }

    @Override
    protected void advance() {
      more = passed < patch.hidden().length;
      if (more) {
        from = patch.hidden()[passed++] + 1;
        to = passed < patch.hidden().length ? patch.hidden()[passed] : end;
      } else {
        nodes = patch.added();
        from = 0;
        to = nodes.length;
      }
    }
  }
}
