package hopcut.image;

import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.function.LongConsumer;

/** Edges by id between a scan and the arrays, packed so that a load needs little spare memory. */
final class EdgeBuffer implements EdgeScan.Sink {
  private static final int PAGE = 1 << 12;

  private record Page(int size, PackedLongs sources, PackedLongs targets, PackedLongs ids) {}

  final LongSummaryStatistics relationships = new LongSummaryStatistics();

  /** The sum of {@link #hash} over the edges. */
  long fingerprint;

  private final Meter meter;
  private final LongConsumer grown;
  private final List<Page> pages = new ArrayList<>();
  private final long[][] open = new long[3][PAGE];
  private int size;
  private long lastLoop = Store.END;

  /** `grown` is told the number of edges now and then. If it is null, no edge is kept. */
  EdgeBuffer(Meter meter, LongConsumer grown) {
    this.meter = meter;
    this.grown = grown;
  }

  @Override
  public void accept(long source, long target, long relationship) {
    fingerprint += hash(source, target);
    // A loop of a type that counts both ways comes twice, and is one edge.
    if (grown != null && !(source == target && relationship == lastLoop)) {
      lastLoop = source == target ? relationship : Store.END;
      relationships.accept(relationship);
      open[0][size] = source;
      open[1][size] = target;
      open[2][size] = relationship;
      if (++size == PAGE) {
        closePage();
      }
    }
  }

  private void closePage() {
    grown.accept(relationships.getCount());
    PackedLongs sources = PackedLongs.of(open[0], size);
    pages.add(
        new Page(size, sources, PackedLongs.of(open[1], size), PackedLongs.of(open[2], size)));
    size = 0;
  }

  void forEach(EdgeScan.Sink sink) {
    if (size > 0) {
      closePage();
    }
    for (Page page : pages) {
      meter.spend(8 * page.size);
      for (int at = 0; at < page.size; at++) {
        sink.accept(page.sources.get(at), page.targets.get(at), page.ids.get(at));
      }
    }
  }

  void eachEnd(LongConsumer each) {
    forEach(
        (source, target, relationship) -> {
          each.accept(source);
          each.accept(target);
        });
  }

  void clear() {
    pages.clear();
  }

  /** The same as `fingerprint` in the Python package. */
  static long hash(long source, long target) {
    return mix(mix(source) + target);
  }

  private static long mix(long value) {
    long mixed = value + 0x9E3779B97F4A7C15L;
    mixed = (mixed ^ mixed >>> 30) * 0xBF58476D1CE4E5B9L;
    mixed = (mixed ^ mixed >>> 27) * 0x94D049BB133111EBL;
    return mixed ^ mixed >>> 31;
  }
}
