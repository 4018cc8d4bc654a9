package hopcut;

import java.util.Arrays;

/** A set of node ids, hashed 64 neighbouring ids to a slot, so that large sets stay in cache. */
final class NodeSet {
  /** Pairs of a group's number plus one, and its members as bits. */
  private long[] slots = new long[64];

  private int groups;

  static NodeSet of(long[] nodes) {
    NodeSet set = new NodeSet();
    Arrays.stream(nodes).forEach(set::add);
    return set;
  }

  boolean contains(long node) {
    return (slots[find(slots, (node >>> 6) + 1) + 1] & 1L << node) != 0;
  }

  /** Returns whether the node is new. */
  boolean add(long node) {
    long group = (node >>> 6) + 1;
    int slot = find(slots, group);
    long members = slots[slot + 1];
    slots[slot + 1] = members | 1L << node;
    if (members == 0) {
      slots[slot] = group;
      if (++groups * 4 > slots.length) {
        grow();
      }
    }
    return (members & 1L << node) == 0;
  }

  private static int find(long[] table, long group) {
    int mask = table.length - 2;
    int slot = (int) (group * 0x9E3779B97F4A7C15L >>> 32) & mask;
    while (table[slot] != group && table[slot] != 0) {
      slot = slot + 2 & mask;
    }
    return slot;
  }

  private void grow() {
    long[] larger = new long[slots.length * 4];
    for (int slot = 0; slot < slots.length; slot += 2) {
      if (slots[slot] != 0) {
        System.arraycopy(slots, slot, larger, find(larger, slots[slot]), 2);
      }
    }
    slots = larger;
  }
}
