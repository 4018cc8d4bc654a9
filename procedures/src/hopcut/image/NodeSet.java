package hopcut.image;

import hopcut.neo4j.Meter;
import java.util.Arrays;

/**
 * A set of node numbers. A small one is hashed, 64 neighbouring numbers to a slot, so that its cost
 * does not depend on the graph's size. A large one becomes a plain array of bits.
 */
public final class NodeSet {
  /** Clearing this many words of bits costs about what they save on one addition. */
  private static final int WORDS_PER_HASHING = 16;

  private final Meter meter;
  private final int words;
  private final boolean bounded;

  /** Pairs of a group's number plus one, and its members as bits. Null once `bits` is used. */
  private long[] slots = new long[64];

  private long[] bits;
  private int groups;
  private long hashed;

  /** Numbers may pass `nodes`, but should do so by little. */
  NodeSet(Meter meter, int nodes) {
    this.meter = meter;
    words = (nodes >>> 6) + 1;
    bounded = nodes != Graph.UNBOUNDED;
  }

  public NodeSet with(int[] nodes) {
    for (int node : nodes) {
      add(node);
    }
    return this;
  }

  public boolean contains(int node) {
    int group = node >>> 6;
    if (bits != null) {
      return group < bits.length && (bits[group] & 1L << node) != 0;
    }
    return (slots[find(slots, group + 1) + 1] & 1L << node) != 0;
  }

  /** The first of `nodes[from..to)` that is a member, or -1. */
  public int firstOf(int[] nodes, int from, int to) {
    long[] plain = bits;
    for (int at = from; at < to; at++) {
      int node = nodes[at];
      if (plain != null && node >>> 6 < plain.length
          ? (plain[node >>> 6] & 1L << node) != 0
          : contains(node)) {
        return node;
      }
    }
    return -1;
  }

  /** Returns whether the node is new. */
  public boolean add(int node) {
    return countAdded(node) != 0;
  }

  /**
   * Its members as bits, for loops that cannot afford a call. Null unless they cover `nodes`
   * numbers.
   */
  public long[] bits(int nodes) {
    return bits != null && bits.length > nodes >>> 6 ? bits : null;
  }

  /** 1 if the node is new and 0 if not, for loops that cannot afford a branch. */
  public int countAdded(int node) {
    int group = node >>> 6;
    if (bits == null || group >= bits.length) {
      return addSlowly(group, 1L << node) ? 1 : 0;
    }
    long members = bits[group];
    bits[group] = members | 1L << node;
    return (int) (~members >>> node) & 1;
  }

  private boolean addSlowly(int group, long added) {
    if (bits != null) {
      bits = Arrays.copyOf(bits, 2 * group);
      bits[group] = added;
      return true;
    }
    int slot = find(slots, group + 1);
    long members = slots[slot + 1];
    slots[slot + 1] = members | added;
    slots[slot] = group + 1;
    groups += members == 0 ? 1 : 0;
    boolean plain = bounded && ++hashed * WORDS_PER_HASHING > words + slots.length;
    if (plain || groups * 4 > slots.length) {
      grow(plain || bounded && 16L * slots.length >= words);
    }
    return (members & added) == 0;
  }

  private static int find(long[] table, long group) {
    int mask = table.length - 2;
    int slot = (int) (group * 0x9E3779B97F4A7C15L >>> 32) & mask;
    while (table[slot] != group && table[slot] != 0) {
      slot = slot + 2 & mask;
    }
    return slot;
  }

  private void grow(boolean plain) {
    long[] old = slots;
    meter.hold((long) Long.BYTES * (plain ? words : 3 * old.length));
    bits = plain ? new long[words] : null;
    slots = plain ? null : new long[4 * old.length];
    for (int slot = 0; slot < old.length; slot += 2) {
      int group = (int) old[slot] - 1;
      if (group < 0) {
        continue;
      }
      if (!plain) {
        System.arraycopy(old, slot, slots, find(slots, old[slot]), 2);
      } else if (group >= bits.length) {
        addSlowly(group, old[slot + 1]);
      } else {
        bits[group] = old[slot + 1];
      }
    }
  }
}
