package hopcut.catalog;

import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.NotFoundException;

/** Reads the catalog nodes. It remembers where they are, since a search by label may be a scan. */
public final class Catalog {
  public static final Label LABEL = Label.label("HopcutIndex");

  private volatile long[] known = {};
  private volatile Map<String, Long> nodesByName = Map.of();

  public List<CatalogEntry> all(Store store) {
    List<CatalogEntry> entries = read(store);
    nodesByName =
        entries.stream()
            .collect(Collectors.toMap(e -> e.name, e -> e.node, (first, other) -> first));
    return entries;
  }

  private List<CatalogEntry> read(Store store) {
    long[] nodes = known;
    if (nodes.length != store.countNodes(LABEL) || !areCatalogNodes(store, nodes)) {
      known = nodes = store.findNodes(LABEL);
    }
    return entriesAt(store, nodes);
  }

  private static boolean areCatalogNodes(Store store, long... nodes) {
    int[] label = store.labelIds(List.of(LABEL.name()));
    return Arrays.stream(nodes).allMatch(node -> store.hasAnyLabel(node, label));
  }

  private static List<CatalogEntry> entriesAt(Store store, long... nodes) {
    List<CatalogEntry> entries = new ArrayList<>();
    for (long node : nodes) {
      propertiesOf(store, node)
          .forEach(properties -> entries.add(new CatalogEntry(node, properties)));
    }
    return entries;
  }

  /** It reads the other indexes' nodes only if this one has moved. */
  public CatalogEntry named(Store store, String name) {
    Long node = nodesByName.get(name);
    if (node != null && areCatalogNodes(store, node)) {
      for (CatalogEntry entry : entriesAt(store, node)) {
        if (entry.name.equals(name) && entry.damage == null) {
          return entry.requireReadable();
        }
      }
    }
    List<CatalogEntry> entries = all(store);
    for (CatalogEntry entry : entries) {
      if (entry.name.equals(name)) {
        return entry.requireReadable();
      }
    }
    throw Names.unknown("index", name, entries.stream().map(entry -> entry.name).toList());
  }

  static List<Map<String, Object>> propertiesOf(Store store, long... nodes) {
    List<Map<String, Object>> found = new ArrayList<>();
    for (long node : nodes) {
      try {
        found.add(store.steadily(store.node(node)::getAllProperties));
      } catch (NotFoundException deleted) {
        // It went between the scan and the read.
      }
    }
    found.removeIf(properties -> !(properties.get("name") instanceof String));
    return found;
  }
}
