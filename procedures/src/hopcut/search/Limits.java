package hopcut.search;

/** What narrows the paths of one question: their length, and the ids of nodes to keep off. */
public record Limits(int maxHops, long[] avoid) {
  public static final Limits NONE = new Limits(Integer.MAX_VALUE, new long[0]);

  public static Limits of(int maxHops, long[] avoid) {
    return maxHops == NONE.maxHops && avoid.length == 0 ? NONE : new Limits(maxHops, avoid);
  }
}
