package hopcut.catalog;

import hopcut.neo4j.Store;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.zip.CRC32;

/** Reads the shortcuts of the packed store. docs/format.md describes the bytes. */
public final class Pages {
  public static final Set<String> PROPERTIES = Set.of("layer", "data", "checksum");

  public static final int MOST_PAIRS = 1 << 16;

  private Pages() {}

  /** A damaged page is left out, so that the fingerprint differs. */
  public static void read(Store store, CatalogEntry entry, Layer layer, Consumer<byte[]> each) {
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
          each.accept(data);
        }
      }
    }
  }

  /** Puts a page's pairs into `ids` as far as they fit, and returns how many pairs that is. */
  public static int decode(byte[] data, long[] ids) {
    int count = 0;
    long value = 0;
    for (int at = 0, shift = 0; at < data.length && count < ids.length; at++) {
      value |= (data[at] & 127L) << shift;
      shift += 7;
      if (data[at] >= 0) {
        ids[count] = (count < 2 ? 0 : ids[count - 2]) + (value >>> 1 ^ -(value & 1));
        count++;
        value = shift = 0;
      }
    }
    return count / 2;
  }
}
