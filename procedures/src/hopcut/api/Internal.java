package hopcut.api;

import hopcut.catalog.Catalog;
import hopcut.catalog.CatalogEntry;
import hopcut.image.ImageAudit;
import hopcut.image.IndexTracker;
import hopcut.image.Indexes;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.stream.Stream;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/** What the Python package calls. Each reads as its caller, and shows nothing that they cannot. */
public class Internal {

  /** docs/operations.md says when these are raised. */
  private static final long PROTOCOL = 3;

  private static final long OLDEST_PROTOCOL = 2;

  public record PageRow(byte[] page) {}

  public record AuditedPageRow(byte[] page, Map<String, Object> difference) {}

  public record InfoRow(boolean listening, boolean workerAlive, Map<String, Object> memory) {}

  @Context public Transaction tx;

  @UserFunction("hopcut.internal.protocol")
  @Description("Internal. The oldest protocol that this plugin serves, and its own.")
  public List<Long> protocol() {
    return List.of(OLDEST_PROTOCOL, PROTOCOL);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.edges", mode = Mode.READ)
  @Description("Internal. A subgraph's edges as packed ids.")
  public Stream<PageRow> edges(
      @Name("definition") Map<String, Object> definition, @Name("width") long width) {
    Store store = new Store(tx);
    return new EdgePages(store, CatalogEntry.subgraphOf(definition), width, null)
        .stream().map(PageRow::new).onClose(store::close);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.auditedEdges", mode = Mode.READ)
  @Description("Internal. The same, and in a last row how the image of an index differs from them.")
  public Stream<AuditedPageRow> auditedEdges(
      @Name("definition") Map<String, Object> definition,
      @Name("width") long width,
      @Name("index") String index) {
    Store store = new Store(tx);
    Subgraph subgraph = CatalogEntry.subgraphOf(definition);
    ImageAudit audit = ImageAudit.of(store, String.valueOf(index), subgraph);
    Stream<AuditedPageRow> pages =
        new EdgePages(store, subgraph, width, audit)
            .stream().map(page -> new AuditedPageRow(page, null));
    Stream<AuditedPageRow> outcome =
        Stream.ofNullable(audit)
            .map(ImageAudit::finish)
            .filter(Objects::nonNull)
            .map(
                found ->
                    new AuditedPageRow(
                        new byte[0],
                        Map.of(
                            "source",
                            found.source(),
                            "target",
                            found.target(),
                            "description",
                            found.description())));
    return Stream.concat(pages, outcome).onClose(store::close);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.watch", mode = Mode.WRITE)
  @Description("Internal. Waits for the commits under way before a builder reads the graph.")
  public void watch(@Name("index") String index, @Name("epoch") String epoch) {
    Indexes indexes = Indexes.of(tx);
    try (Store store = new Store(tx)) {
      // What a watched builder publishes is trusted unchecked.
      String lease = new Catalog().named(store, String.valueOf(index)).text("lease");
      if (lease.isEmpty() || !lease.equals(epoch)) {
        throw new IllegalArgumentException(
            "This builder lost its hold on index '" + index + "'. Run the command again.");
      }
      if (indexes != null) {
        indexes.watch(index, epoch, store.meter);
      }
    }
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.settle", mode = Mode.READ)
  @Description("Internal. Frees the images of dropped indexes, and waits for one to load.")
  public void settle(@Name("index") String index, @Name("milliseconds") long milliseconds) {
    Indexes indexes = Indexes.of(tx);
    if (indexes != null) {
      try (Store store = new Store(tx)) {
        indexes.tidy();
        if (indexes.catalog.all(store).stream()
            .anyMatch(e -> e.name.equals(index) && e.damage == null)) {
          indexes.tracker(index).awaitLoad(store.meter, milliseconds);
        }
      }
    }
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.heartbeat", mode = Mode.WRITE)
  @Description("Internal. A worker's sign of life.")
  public void heartbeat(@Name("alive") boolean alive) {
    Indexes indexes = Indexes.of(tx);
    if (indexes != null) {
      indexes.heartbeat(alive);
    }
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.info", mode = Mode.READ)
  @Description("Internal. Whether the listener and a worker run, and what the images take.")
  public Stream<InfoRow> info() {
    Indexes indexes = Indexes.of(tx);
    if (indexes == null) {
      return Stream.of(new InfoRow(false, false, Map.of()));
    }
    Map<String, Object> images = new HashMap<>();
    try (Store store = new Store(tx)) {
      for (CatalogEntry entry : indexes.catalog.all(store)) {
        IndexTracker tracker = indexes.trackerIfUsed(entry.name);
        if (tracker != null) {
          images.put(
              entry.name,
              Map.of(
                  "bytes",
                  tracker.supply.imageBytes(),
                  "loading",
                  tracker.supply.loading(),
                  "budgetNeeded",
                  tracker.supply.budgetNeeded(),
                  "recordsUsed",
                  tracker.recordsUsed(),
                  "staleSeconds",
                  tracker.staleSeconds(),
                  "drifts",
                  tracker.drifts(),
                  "drifted",
                  tracker.drifted()));
        }
      }
    }
    Map<String, Object> memory =
        Map.of(
            "budget",
            indexes.budget,
            "configuredBudget",
            indexes.database.imageBudget(),
            "heap",
            Runtime.getRuntime().maxMemory(),
            "images",
            images,
            "hearsCommits",
            indexes.hearsCommits());
    return Stream.of(new InfoRow(true, indexes.workerAlive(), memory));
  }
}
