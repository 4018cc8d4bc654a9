package hopcut.catalog;

import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;

/** Names nodes in messages by an index's keys, as far as the reader of the store may see them. */
public record NodeNames(Store store, CatalogEntry entry) {
  private static final int NAMED = 50;

  public String of(long id) {
    Node node = store.node(id);
    try {
      Map<String, Object> own = node.getProperties(entry.keyProperties().toArray(String[]::new));
      String key =
          entry.keyProperties().stream()
              .filter(own::containsKey)
              .map(property -> String.valueOf(own.get(property)))
              .collect(Collectors.joining(","));
      return key.isEmpty() ? node.getElementId() : key;
    } catch (NotFoundException hiddenOrUncommitted) {
      return "?";
    }
  }

  /** The middle of a long one is left out. */
  public String ofPath(long... nodes) {
    List<String> names = new ArrayList<>();
    for (int at = 0; at < nodes.length; at++) {
      if (at < NAMED || at == nodes.length - 1) {
        names.add(of(nodes[at]));
      } else if (at == NAMED) {
        names.add("(" + (nodes.length - 1 - NAMED) + " more)");
      }
    }
    return String.join(" -> ", names);
  }
}
