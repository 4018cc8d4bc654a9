package hopcut.search;

import java.util.Arrays;

/** A few nodes, behind a sieve of bits that turns nearly every other node away at one read. */
final class MeetingPoints {
  private final int[] sorted;
  private final long[] sieve;

  /** It sorts the array, which must not be empty. */
  MeetingPoints(int[] nodes) {
    Arrays.sort(sorted = nodes);
    sieve = new long[2 * Integer.highestOneBit(nodes.length)];
    for (int node : nodes) {
      sieve[node >>> 6 & sieve.length - 1] |= 1L << node;
    }
  }

  boolean contains(int node) {
    return (sieve[node >>> 6 & sieve.length - 1] & 1L << node) != 0
        && Arrays.binarySearch(sorted, node) >= 0;
  }
}
