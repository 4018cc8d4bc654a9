package hopcut.image;

import hopcut.neo4j.Meter;
import hopcut.neo4j.ValueTable;

/** The type or one property of every edge of an image, as codes in the order of its rows. */
final class Column {
  final ValueTable table = new ValueTable();
  private int[] numbers;
  private PackedLongs forward;
  private PackedLongs backward;

  Column(int edges) {
    numbers = new int[edges];
  }

  /** `position` is in the forward rows. */
  void set(int position, Object value) {
    numbers[position] = table.add(value);
  }

  /** Ends the setting. */
  void pack(Rows ahead, Rows behind, Meter meter) {
    int[] codes = table.sort();
    forward = new PackedLongs(numbers.length, 0, codes.length - 1);
    backward = new PackedLongs(numbers.length, 0, codes.length - 1);
    int[] next = behind.offsets().clone();
    for (int at = 0; at < numbers.length; at++) {
      meter.spend(8);
      forward.set(at, codes[numbers[at]]);
      backward.set(next[ahead.nodes()[at]]++, codes[numbers[at]]);
    }
    numbers = null;
  }

  Object value(int position) {
    return table.value((int) forward.get(position));
  }

  PackedLongs codes(boolean along) {
    return along ? forward : backward;
  }

  long bytes() {
    return table.bytes() + (numbers == null ? 2 * forward.bytes() : 4L * numbers.length);
  }
}
