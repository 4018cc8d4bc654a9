package hopcut.image;

import hopcut.catalog.Layer;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;

/**
 * The image, with the store read for the nodes that the caller's own writes touch, and for all
 * nodes if the question reads a property that is not tracked.
 */
public final class PartlyStoredGraph extends StoreGraph {
  private final ImageGraph image;
  private final OwnWrites own;

  /** `own` may be null. */
  public PartlyStoredGraph(ImageGraph image, Store store, Subgraph asked, OwnWrites own) {
    super(store, image.overlay.image.entry, asked);
    this.image = image;
    this.own = own;
  }

  public Drift drift() {
    if (own == null) {
      return image.overlay.drift;
    }
    var ends = own.addedEdges(Drift.MOST_EDGES);
    int[] added = ends == null ? null : ends.primitiveStream().mapToInt(this::number).toArray();
    return image.overlay.drift.and(added, own.mayRemove());
  }

  private boolean readsStore(int node) {
    return image.lacksColumn || own.touch(id(node));
  }

  @Override
  public int size() {
    return image.size();
  }

  @Override
  public int number(long id) {
    return image.number(id);
  }

  @Override
  public long id(int node) {
    return image.id(node);
  }

  @Override
  public Neighbours edges(boolean along) {
    Neighbours committed = image.edges(along);
    Neighbours stored = super.edges(along);
    return new Neighbours() {
      private Neighbours current;

      @Override
      public void open(int node) {
        current = readsStore(node) ? stored : committed;
        current.open(node);
        showRunOf(current);
      }

      @Override
      public int degree(int node) {
        return committed.degree(node);
      }

      @Override
      protected void advance() {
        current.next();
        showRunOf(current);
      }
    };
  }

  @Override
  public Relationships relationships(boolean along, String weight) {
    Relationships committed = image.relationships(along, weight);
    Relationships stored = super.relationships(along, weight);
    return (node, sink) -> (readsStore(node) ? stored : committed).forEach(node, sink);
  }

  @Override
  public Neighbours publishedEdges(boolean along) {
    return image.publishedEdges(along);
  }

  @Override
  public Neighbours shortcuts(Layer layer, boolean along) {
    return image.shortcuts(layer, along);
  }

  @Override
  public long relationship(int source, int target) {
    return readsStore(source)
        ? super.relationship(source, target)
        : image.relationship(source, target);
  }

  @Override
  public NodeList sources() {
    return own == null ? image.sources() : super.sources();
  }
}
