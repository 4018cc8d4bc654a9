package hopcut.changes;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.NodeNames;
import hopcut.neo4j.Store;
import hopcut.neo4j.Violation;

/** Keeps commits from closing a cycle in an acyclic index. */
public interface Guard {
  /** The commit would close this cycle, whose first node is also its last. */
  final class CycleException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final transient CatalogEntry entry;
    private final long[] nodes;

    public CycleException(CatalogEntry entry, long[] nodes) {
      this.entry = entry;
      this.nodes = nodes;
    }

    /** It names the nodes as far as the writer may read them. */
    Violation toldTo(Store writer) {
      return new Violation(
          "Index '%s' is acyclic, and this transaction would close the cycle %s."
              .formatted(entry.name, new NodeNames(writer, entry).ofPath(nodes)));
    }
  }

  /**
   * Lets a commit add the edges whose sources and targets alternate in `ends`, or throws
   * CycleException. Returns what to run once it has committed or rolled back.
   */
  Runnable admit(Store store, CatalogEntry entry, long[] ends);
}
