package hopcut.api;

import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.Arrays;
import java.util.Objects;
import java.util.stream.Stream;

/** A subgraph's edges as pages of ids: source, target and, at a width of 3, the relationship. */
final class EdgePages {
  private static final int RELATIONSHIPS = 1 << 16;

  /** A relationship makes two edges at most. */
  private static final int BYTES = 2 * 3 * Long.BYTES * RELATIONSHIPS;

  private final EdgeScan scan;
  private final EdgeScan.Sink pack;
  private final ByteBuffer page;

  /** `also` is given each edge too, and may be null. */
  EdgePages(Store store, Subgraph subgraph, long width, EdgeScan.Sink also) {
    scan = new EdgeScan(store, subgraph);
    store.meter.hold(2L * BYTES);
    page = ByteBuffer.allocate(BYTES).order(ByteOrder.LITTLE_ENDIAN);
    pack =
        (source, target, relationship) -> {
          page.putLong(source).putLong(target);
          if (width > 2) {
            page.putLong(relationship);
          }
          if (also != null) {
            also.accept(source, target, relationship);
          }
        };
  }

  Stream<byte[]> stream() {
    return Stream.iterate(next(), Objects::nonNull, last -> next());
  }

  /** Null after the last. */
  private byte[] next() {
    page.clear();
    boolean more = true;
    while (more && page.position() == 0) {
      more = scan.read(RELATIONSHIPS, pack);
    }
    return page.position() == 0 ? null : Arrays.copyOf(page.array(), page.position());
  }
}
