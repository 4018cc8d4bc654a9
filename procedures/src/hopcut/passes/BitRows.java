package hopcut.passes;

import hopcut.neo4j.Meter;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * A row of bits for each component that a sweep has reached and not yet left. Components with the
 * same bits share a row until one of them changes it, so a chain costs nothing to follow.
 */
final class BitRows {
  static final int NONE = -1;

  private static final class Row {
    final long[] words;
    int holders;

    /** Its number of bits, or NONE if that is not known. */
    int count;

    Row(int words) {
      this.words = new long[words];
    }
  }

  final int columns;
  private final Meter meter;
  private final Row empty;
  private final Row[] rows;
  private final Deque<Row> spare = new ArrayDeque<>();

  /** A bit for each component that has a row, and one for each word of those that is not 0. */
  private final long[] reached;

  private final long[] occupied;

  BitRows(int components, int words, Meter meter) {
    this.meter = meter;
    columns = Long.SIZE * words;
    meter.hold(5L * components);
    rows = new Row[components];
    reached = new long[(components >>> 6) + 1];
    occupied = new long[(components >>> 12) + 1];
    empty = new Row(words);
    empty.holders = 1;
  }

  /** The lowest component that has a row, or NONE. None may lie before `from`. */
  int next(int from) {
    for (int group = from >>> 12; group < occupied.length; group++) {
      if (occupied[group] != 0) {
        int word = (group << 6) + Long.numberOfTrailingZeros(occupied[group]);
        return (word << 6) + Long.numberOfTrailingZeros(reached[word]);
      }
    }
    return NONE;
  }

  /** Gives it an empty row, unless it has one. */
  void reach(int component) {
    if (rows[component] == null) {
      share(empty, component);
    }
  }

  private void share(Row row, int component) {
    rows[component] = row;
    row.holders++;
    reached[component >>> 6] |= 1L << component;
    occupied[component >>> 12] |= 1L << (component >>> 6);
  }

  boolean has(int component, int column) {
    return (rows[component].words[column >>> 6] & 1L << column) != 0;
  }

  /** The bit must not be set yet. */
  void set(int component, int column) {
    reach(component);
    Row row = owned(component);
    row.words[column >>> 6] |= 1L << column;
    row.count += row.count == NONE ? 0 : 1;
  }

  /** Adds the bits of one component to those of another. */
  void passOn(int from, int to) {
    Row row = rows[from];
    if (rows[to] == null || rows[to] == empty) {
      empty.holders -= rows[to] == null ? 0 : 1;
      share(row, to);
    } else if (rows[to] != row && row != empty && rows[to].count != columns) {
      if (row.count == columns) {
        release(rows[to]);
        share(row, to);
        return;
      }
      Row joined = owned(to);
      long[] given = row.words;
      long[] words = joined.words;
      meter.spend(words.length / 4);
      for (int at = 0; at < words.length; at++) {
        words[at] |= given[at];
      }
      joined.count = NONE;
    }
  }

  private Row owned(int component) {
    Row shared = rows[component];
    if (shared.holders == 1) {
      return shared;
    }
    Row row = spare.poll();
    if (row == null) {
      meter.hold(48 + columns / Byte.SIZE);
      row = new Row(shared.words.length);
    }
    System.arraycopy(shared.words, 0, row.words, 0, row.words.length);
    row.count = shared.count;
    row.holders = 1;
    shared.holders--;
    return rows[component] = row;
  }

  int count(int component) {
    Row row = rows[component];
    if (row.count == NONE) {
      int count = 0;
      for (long word : row.words) {
        count += Long.bitCount(word);
      }
      row.count = count;
    }
    return row.count;
  }

  void leave(int component) {
    release(rows[component]);
    rows[component] = null;
    if ((reached[component >>> 6] &= ~(1L << component)) == 0) {
      occupied[component >>> 12] &= ~(1L << (component >>> 6));
    }
  }

  private void release(Row row) {
    if (--row.holders == 0) {
      spare.push(row);
    }
  }
}
