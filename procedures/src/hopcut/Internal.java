package hopcut;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.HashMap;
import java.util.Locale;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.TerminationGuard;

/** What the Python package of the same version calls. It may change in any release. */
public class Internal {
  public record PageRow(byte[] page) {}

  public record InfoRow(boolean listening, boolean workerAlive, Map<String, Object> routes) {}

  @Context public Transaction tx;
  @Context public TerminationGuard guard;

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.edges", mode = Mode.READ)
  @Description("Internal. A subgraph's edges as packed ids.")
  public Stream<PageRow> edges(
      @Name("definition") Map<String, Object> definition, @Name("width") long width) {
    Store store = new Store(tx);
    Edges edges = new Edges(store, Definition.of(definition));
    return Stream.iterate(edges.nextPage(), LongArrayList::notEmpty, page -> edges.nextPage())
        .map(page -> new PageRow(pack(page, (int) width)))
        .onClose(edges::close)
        .onClose(store::close);
  }

  /** The first `width` numbers of each triple. */
  private static byte[] pack(LongArrayList triples, int width) {
    ByteBuffer bytes = ByteBuffer.allocate(triples.size() / 3 * width * Long.BYTES);
    bytes.order(ByteOrder.LITTLE_ENDIAN);
    for (int at = 0; at < triples.size(); at++) {
      if (at % 3 < width) {
        bytes.putLong(triples.get(at));
      }
    }
    return bytes.array();
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.watch", mode = Mode.WRITE)
  @Description("Internal. Waits for the commits under way before a builder reads the graph.")
  public void watch(@Name("index") String index, @Name("epoch") String epoch) {
    Keeper keeper = Keeper.of(tx);
    if (keeper != null) {
      keeper.watch(index, epoch, guard::check);
    }
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.heartbeat", mode = Mode.WRITE)
  @Description("Internal. A worker's sign of life.")
  public void heartbeat(@Name("alive") boolean alive) {
    Keeper keeper = Keeper.of(tx);
    if (keeper != null) {
      keeper.heartbeat(alive);
    }
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.internal.info", mode = Mode.READ)
  @Description("Internal. Whether the listener and a worker run, and how answers were found.")
  public Stream<InfoRow> info() {
    Keeper keeper = Keeper.of(tx);
    Map<String, Object> routes = new HashMap<>();
    for (Call.Route route : Call.Route.values()) {
      long count = keeper == null ? 0 : keeper.routes[route.ordinal()].sum();
      routes.put(route.name().toLowerCase(Locale.ROOT), count);
    }
    return Stream.of(new InfoRow(keeper != null, keeper != null && keeper.workerAlive(), routes));
  }
}
