package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.neo4j.Store;
import hopcut.neo4j.Violation;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;

/** Keeps commits from closing a cycle in an acyclic index. */
public interface Guard {
  /** The commit would close this cycle, whose first node is also its last. */
  final class CycleException extends RuntimeException {
    private static final long serialVersionUID = 1;
    private static final int NAMED = 50;

    private final transient CatalogEntry entry;
    private final long[] nodes;

    public CycleException(CatalogEntry entry, long[] nodes) {
      this.entry = entry;
      this.nodes = nodes;
    }

    /** It names the nodes as far as the writer may read them. */
    Violation toldTo(Store writer) {
      List<String> names = new ArrayList<>();
      for (int at = 0; at < nodes.length; at++) {
        if (at < NAMED || at == nodes.length - 1) {
          names.add(name(writer.node(nodes[at])));
        } else if (at == NAMED) {
          names.add("(" + (nodes.length - 1 - NAMED) + " more)");
        }
      }
      return new Violation(
          "Index '%s' is acyclic, and this transaction would close the cycle %s."
              .formatted(entry.name, String.join(" -> ", names)));
    }

    private String name(Node node) {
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
  }

  /**
   * Lets a commit add the edges whose sources and targets alternate in `ends`, or throws
   * CycleException. Returns what to run once it has committed or rolled back.
   */
  Runnable admit(Store store, CatalogEntry entry, long[] ends);
}
