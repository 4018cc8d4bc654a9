package hopcut.image;

import java.util.function.IntFunction;
import java.util.function.IntPredicate;

/**
 * A reusable cursor over the neighbours of one node. They come in runs, each of which is {@code
 * nodes[from..to)}, so that a search reads an array with no call for each. One may come twice.
 */
public abstract class Neighbours {
  public int[] nodes;
  public int from;
  public int to;

  /** Whether {@link #advance} has anything to do. */
  protected boolean more;

  /** Moves to a node's first run, which may be empty. */
  public abstract void open(int node);

  /** About how many neighbours a node has, if that is known without reading them, and else 0. */
  public abstract int degree(int node);

  /** All that it gives, if that is just some rows. Else null. */
  public Rows rows() {
    return null;
  }

  protected abstract void advance();

  /** Moves to the next run, if there is one. */
  public final boolean next() {
    if (!more) {
      return false;
    }
    advance();
    return true;
  }

  protected final void showRunOf(Neighbours other) {
    nodes = other.nodes;
    from = other.from;
    to = other.to;
    more = other.more;
  }

  /** `rows` gives each node's one run. */
  public static Neighbours of(IntFunction<int[]> rows) {
    return new Neighbours() {
      @Override
      public void open(int node) {
        nodes = rows.apply(node);
        from = 0;
        to = nodes.length;
      }

      @Override
      public int degree(int node) {
        return 0;
      }

      @Override
      protected void advance() {
        throw new IllegalStateException("A row is one run.");
      }
    };
  }

  /** Only the edges from a node that `leaves` accepts to one that `enters` accepts. */
  public Neighbours narrowed(IntPredicate leaves, IntPredicate enters) {
    Neighbours all = this;
    int[] kept = new int[64];
    return new Neighbours() {
      @Override
      public void open(int node) {
        nodes = kept;
        from = to = 0;
        more = false;
        if (leaves.test(node)) {
          all.open(node);
          advance();
        }
      }

      @Override
      public int degree(int node) {
        return all.degree(node);
      }

      @Override
      protected void advance() {
        from = to = 0;
        for (int last = Math.min(all.to, all.from + kept.length); all.from < last; all.from++) {
          if (enters.test(all.nodes[all.from])) {
            kept[to++] = all.nodes[all.from];
          }
        }
        more = all.from < all.to || all.next();
      }
    };
  }

  /** These neighbours, and then the other cursor's. */
  public Neighbours and(Neighbours second) {
    Neighbours first = this;
    return new Neighbours() {
      private Neighbours current;
      private int node;

      @Override
      public void open(int opened) {
        node = opened;
        current = first;
        first.open(node);
        showRunOf(first);
        more = true;
      }

      @Override
      public int degree(int of) {
        return first.degree(of) + second.degree(of);
      }

      @Override
      protected void advance() {
        if (!current.next()) {
          current = second;
          second.open(node);
        }
        showRunOf(current);
        more |= current == first;
      }
    };
  }
}
