package hopcut.catalog;

import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.Store;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.zip.CRC32;

/** Reads the shortcuts of the packed store. docs/format.md describes the bytes. */
public final class Pages {
  public static final Set<String> PROPERTIES = Set.of("layer", "data", "checksum");

  private Pages() {}

  /** A damaged page is left out, so that the fingerprint differs. */
  public static void read(Store store, CatalogEntry entry, Layer layer, EdgeScan.Sink sink) {
    String name = layer.name().toLowerCase(Locale.ROOT);
    for (long node : store.findNodes(entry.pageLabel)) {
      if (!name.equals(store.node(node).getProperty("layer", null))) {
        continue;
      }
      Map<String, Object> page = store.node(node).getAllProperties();
      if (page.get("data") instanceof byte[] data) {
        store.meter.spend(4 * data.length);
        CRC32 checksum = new CRC32();
        checksum.update(data);
        if (Long.valueOf(checksum.getValue()).equals(page.get("checksum"))) {
          decode(data, layer == Layer.DOWN ? 1 : 0, sink);
        }
      }
    }
  }

  private static void decode(byte[] data, int source, EdgeScan.Sink sink) {
    long[] pair = new long[2];
    long value = 0;
    for (int at = 0, shift = 0, end = 0; at < data.length; at++) {
      value |= (data[at] & 127L) << shift;
      shift += 7;
      if (data[at] >= 0) {
        pair[end] += value >>> 1 ^ -(value & 1);
        value = shift = 0;
        if ((end ^= 1) == 0) {
          sink.accept(pair[source], pair[1 - source], 0);
        }
      }
    }
  }
}
