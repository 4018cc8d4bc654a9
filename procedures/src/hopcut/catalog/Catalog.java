package hopcut.catalog;

import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.NotFoundException;

/** Reads the catalog nodes. It remembers where they are, since a search by label may be a scan. */
public final class Catalog {
  public static final Label LABEL = Label.label("HopcutIndex");

  private volatile long[] known = {};

  public List<CatalogEntry> all(Store store) {
    long[] nodes = known;
    int[] label = store.labelIds(List.of(LABEL.name()));
    if (nodes.length != store.countNodes(LABEL)
        || !Arrays.stream(nodes).allMatch(node -> store.hasAnyLabel(node, label))) {
      known = nodes = store.findNodes(LABEL);
    }
    return propertiesOf(store, nodes).stream().map(CatalogEntry::new).toList();
  }

  public CatalogEntry named(Store store, String name) {
    List<CatalogEntry> entries = all(store);
    for (CatalogEntry entry : entries) {
      if (entry.name.equals(name)) {
        return entry.requireKnownFormat();
      }
    }
    throw Names.unknown("index", name, entries.stream().map(entry -> entry.name).toList());
  }

  static List<Map<String, Object>> propertiesOf(Store store, long[] nodes) {
    List<Map<String, Object>> found = new ArrayList<>();
    for (long node : nodes) {
      try {
        found.add(store.node(node).getAllProperties());
      } catch (NotFoundException deleted) {
        // It went between the scan and the read.
      }
    }
    found.removeIf(properties -> !(properties.get("name") instanceof String));
    return found;
  }
}
