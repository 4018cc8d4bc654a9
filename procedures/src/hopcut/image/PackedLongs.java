package hopcut.image;

import java.util.stream.IntStream;

/** Numbers from a known range, each in as few bits as the range needs. */
final class PackedLongs {
  private final long least;
  private final int width;
  private final long mask;
  private final long[] words;

  PackedLongs(int size, long least, long most) {
    this.least = least;
    width = Long.SIZE - Long.numberOfLeadingZeros(Math.max(1, most - least));
    mask = -1L >>> -width;
    words = new long[(int) ((long) size * width >>> 6) + 2];
  }

  static PackedLongs of(long[] values, int size) {
    long least = values[0];
    long most = least;
    for (int at = 1; at < size; at++) {
      least = Math.min(least, values[at]);
      most = Math.max(most, values[at]);
    }
    PackedLongs packed = new PackedLongs(size, least, most);
    for (int at = 0; at < size; at++) {
      packed.set(at, values[at]);
    }
    return packed;
  }

  long get(int at) {
    long bit = (long) at * width;
    int word = (int) (bit >>> 6);
    return least + ((words[word] >>> bit | words[word + 1] << 1 << ~bit) & mask);
  }

  void set(int at, long value) {
    long bit = (long) at * width;
    int word = (int) (bit >>> 6);
    long changed = get(at) - least ^ value - least;
    words[word] ^= changed << bit;
    words[word + 1] ^= changed >>> 1 >>> ~bit;
  }

  void sort(int from, int to) {
    long[] values = IntStream.range(from, to).mapToLong(this::get).sorted().toArray();
    for (int at = from; at < to; at++) {
      set(at, values[at - from]);
    }
  }

  long bytes() {
    return (long) Long.BYTES * words.length;
  }
}
