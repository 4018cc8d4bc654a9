package hopcut.image;

import hopcut.neo4j.Store;
import java.util.Arrays;

/**
 * Rows with some of them corrected. It never changes: a correction makes a new one, which shares
 * all pages of patches that it does not touch.
 */
final class PatchedRows {
  private static final int PAGE_BITS = 8;
  private static final int PAGE = 1 << PAGE_BITS;

  /**
   * @param hidden rising positions in the rows, of entries that are gone
   * @param added rising nodes
   * @param relationships their ids
   */
  record Patch(int[] hidden, int[] added, long[] relationships) {
    static final Patch NONE = new Patch(new int[0], new int[0], new long[0]);

    /** END unless this entry was added. */
    long relationship(int other) {
      int at = Arrays.binarySearch(added, other);
      return at < 0 ? Store.END : relationships[at];
    }

    long bytes() {
      return this == NONE ? 0 : 96 + 4L * hidden.length + 12L * added.length;
    }
  }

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

  /** A copy for so many nodes, to be filled by {@link #put} before anyone reads it. */
  PatchedRows copy(int nodes) {
    return new PatchedRows(rows, Arrays.copyOf(pages, (nodes >>> PAGE_BITS) + 1), bytes);
  }

  void put(int node, Patch patch, PatchedRows original) {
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

  long bytes() {
    return bytes;
  }

  Neighbours cursor() {
    return bytes == 0 ? rows.cursor() : new Cursor();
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
        to = patch.hidden.length > 0 ? patch.hidden[0] : end;
      }
    }

    @Override
    public int degree(int node) {
      return rows.to(node) - rows.from(node) + get(node).added.length;
    }

    @Override
    protected void advance() {
      more = passed < patch.hidden.length;
      if (more) {
        from = patch.hidden[passed++] + 1;
        to = passed < patch.hidden.length ? patch.hidden[passed] : end;
      } else {
        nodes = patch.added;
        from = 0;
        to = nodes.length;
      }
    }
  }
}
