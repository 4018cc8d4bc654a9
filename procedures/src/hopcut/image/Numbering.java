package hopcut.image;

import java.util.Arrays;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import org.eclipse.collections.impl.map.mutable.primitive.LongLongHashMap;

/** Numbers from 0 for some nodes, in the order of their ids. */
public final class Numbering {
  public final int size;
  private final PackedLongs ids;

  /** A hash table of triples: a group of 64 ids plus one, its members, and the first's number. */
  private final long[] groups;

  private final int slots;

  /** `eachId` hands over the ids, in any order and as often as it likes. */
  public Numbering(Consumer<LongConsumer> eachId) {
    LongLongHashMap members = new LongLongHashMap();
    eachId.accept(id -> add(id, members));
    long[] sorted = members.keySet().toSortedArray();
    size = Math.toIntExact(Arrays.stream(sorted).map(g -> Long.bitCount(members.get(g))).sum());
    ids =
        size == 0
            ? null
            : new PackedLongs(size, sorted[0] << 6, sorted[sorted.length - 1] + 1 << 6);
    slots = sorted.length * 3 / 2 + 1;
    groups = new long[3 * slots];
    int number = 0;
    for (long group : sorted) {
      long[] triple = {group + 1, members.get(group), number};
      System.arraycopy(triple, 0, groups, find(group + 1), 3);
      for (long rest = triple[1]; rest != 0; rest &= rest - 1) {
        ids.set(number++, (group << 6) + Long.numberOfTrailingZeros(rest));
      }
    }
  }

  private static void add(long id, LongLongHashMap members) {
    long known = members.get(id >>> 6);
    if ((known & 1L << id) == 0) {
      members.put(id >>> 6, known | 1L << id);
    }
  }

  private int find(long group) {
    int at = 3 * (int) ((group * 0x9E3779B97F4A7C15L >>> 32) * slots >>> 32);
    while (groups[at] != group && groups[at] != 0) {
      at = at + 3 == groups.length ? 0 : at + 3;
    }
    return at;
  }

  /** -1 for a node that has none. */
  public int number(long id) {
    int at = find((id >>> 6) + 1);
    long members = groups[at + 1];
    return (members & 1L << id) == 0
        ? -1
        : (int) groups[at + 2] + Long.bitCount(members & (1L << id) - 1);
  }

  long id(int node) {
    return ids.get(node);
  }

  public long bytes() {
    return (size == 0 ? 0 : ids.bytes()) + (long) Long.BYTES * groups.length;
  }
}
