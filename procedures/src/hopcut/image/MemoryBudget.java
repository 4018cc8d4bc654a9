package hopcut.image;

/** The heap that the images of all of a server's databases take. */
final class MemoryBudget {
  /** Ends a load that has outgrown the room. */
  static final class ExceededException extends RuntimeException {
    private static final long serialVersionUID = 1;
    final long needed;

    ExceededException(long needed) {
      this.needed = needed;
    }
  }

  private static long used;

  private MemoryBudget() {}

  /** What one holder has of it. */
  static final class Share {
    private final long limit;
    private volatile long bytes;

    Share(long limit) {
      this.limit = limit;
    }

    /** Returns false, and changes nothing, if there is no room. */
    boolean resize(long wanted) {
      synchronized (MemoryBudget.class) {
        if (wanted > bytes && wanted > room()) {
          return false;
        }
        used += wanted - bytes;
        bytes = wanted;
        return true;
      }
    }

    void require(long least) {
      if (least > bytes && !resize(least)) {
        throw new ExceededException(least);
      }
    }

    /** What all others leave. */
    long room() {
      synchronized (MemoryBudget.class) {
        return limit - used + bytes;
      }
    }

    long bytes() {
      return bytes;
    }
  }
}
