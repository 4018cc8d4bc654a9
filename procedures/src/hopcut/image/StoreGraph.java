package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.EdgeCursor;
import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;
import java.util.function.DoubleSupplier;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;

/** The graph in Neo4j's records, as the caller's transaction and role see it. */
public class StoreGraph implements Graph {
  /** Ids below this are their own numbers. */
  private static final int PLAIN_IDS = 1 << 30;

  private static final int RUN = 32;

  private final Store store;
  private final CatalogEntry entry;
  private final Subgraph asked;
  private final ExtraNodes largeIds = new ExtraNodes(PLAIN_IDS);
  private EdgeCursor ahead;
  private EdgeCursor behind;

  /** `asked` is the index's subgraph, or the part of it that a question keeps to. */
  public StoreGraph(Store store, CatalogEntry entry, Subgraph asked) {
    this.asked = asked;
    this.store = store;
    this.entry = entry;
  }

  @Override
  public Meter meter() {
    return store.meter;
  }

  @Override
  public int number(long id) {
    return id < PLAIN_IDS ? (int) id : largeIds.number(id);
  }

  @Override
  public long id(int node) {
    return node < PLAIN_IDS ? node : largeIds.id(node);
  }

  @Override
  public int size() {
    return UNBOUNDED;
  }

  @Override
  public Neighbours edges(boolean along) {
    return new Cursor(asked, along);
  }

  @Override
  public Relationships relationships(boolean along, String weight) {
    EdgeCursor cursor = new EdgeCursor(store, asked, along);
    DoubleSupplier weights = weight == null ? () -> 1 : cursor.numbers(weight);
    LongArrayList listed = new LongArrayList();
    return (node, sink) -> {
      long id = id(node);
      // Only a loop or a second read brings a relationship twice, so most rows need no set.
      LongHashSet seen = null;
      listed.clear();
      cursor.open(id);
      for (long other; (other = cursor.next()) != Store.END; ) {
        if (seen == null && (other == id || cursor.repeating())) {
          seen = LongHashSet.newSet(listed);
        }
        if (seen == null ? listed.add(cursor.relationship()) : seen.add(cursor.relationship())) {
          sink.accept(number(other), cursor.relationship(), weights.getAsDouble());
        }
      }
    };
  }

  @Override
  public Neighbours publishedEdges(boolean along) {
    return new Cursor(entry.subgraph, along);
  }

  @Override
  public Neighbours shortcuts(Layer layer, boolean along) {
    return new Cursor(entry.shortcutsOf(layer), along);
  }

  @Override
  public long relationship(int source, int target) {
    if (ahead == null) {
      ahead = new EdgeCursor(store, asked, true);
      behind = new EdgeCursor(store, asked, false);
    }
    return ahead.find(id(source), id(target), behind);
  }

  @Override
  public NodeList sources() {
    NodeSet seen = newSet();
    NodeList sources = new NodeList(store.meter);
    EdgeScan.Sink collect =
        (source, target, relationship) -> {
          if (seen.add(number(source))) {
            sources.add(number(source));
          }
        };
    new EdgeScan(store, asked).read(Long.MAX_VALUE, collect);
    return sources;
  }

  private final class Cursor extends Neighbours {
    private final Subgraph subgraph;
    private final boolean along;
    private EdgeCursor stored;

    Cursor(Subgraph subgraph, boolean along) {
      this.subgraph = subgraph;
      this.along = along;
    }

    @Override
    public void open(int node) {
      if (stored == null) {
        stored = new EdgeCursor(store, subgraph, along);
        nodes = new int[RUN];
      }
      stored.open(id(node));
      advance();
    }

    @Override
    public int degree(int node) {
      return 0;
    }

    @Override
    protected void advance() {
      from = to = 0;
      for (long other; to < RUN && (other = stored.next()) != Store.END; ) {
        nodes[to++] = number(other);
      }
      more = to == RUN;
    }
  }
}
