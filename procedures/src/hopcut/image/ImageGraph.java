package hopcut.image;

import hopcut.catalog.Layer;
import hopcut.neo4j.Meter;
import hopcut.neo4j.OwnWrites;
import hopcut.neo4j.Store;
import hopcut.neo4j.Subgraph;

/**
 * The graph in memory. The store is read for nodes that the caller's own writes touch, and for a
 * condition on a property that is not tracked.
 */
public final class ImageGraph implements Graph {
  private final Overlay overlay;
  private final Store store;
  private final OwnWrites own;
  private final Subgraph asked;
  private final EdgeFilter filter;
  private final boolean lacksColumn;
  private ExtraNodes strangers;
  private StoreGraph stored;

  /** `asked` is the index's subgraph or a part of it. `own` may be null. */
  public ImageGraph(Overlay overlay, Store store, Subgraph asked, OwnWrites own) {
    this.overlay = overlay;
    this.store = store;
    this.asked = asked;
    this.own = own;
    Subgraph whole = overlay.image.entry.subgraph;
    boolean fewerTypes =
        asked.forward().size() < whole.forward().size()
            || asked.backward().size() < whole.backward().size();
    boolean narrowed = fewerTypes || asked.where().size() > whole.where().size();
    filter =
        narrowed
            ? EdgeFilter.of(
                overlay.image,
                fewerTypes ? asked.types() : null,
                asked.where().subList(whole.where().size(), asked.where().size()))
            : null;
    lacksColumn = narrowed && filter == null;
  }

  /** Whether no commit can change what it gives. */
  public boolean unmoving() {
    return own == null && !lacksColumn;
  }

  public Drift drift() {
    if (own == null) {
      return overlay.drift;
    }
    var ends = own.addedEdges(Drift.MOST_EDGES);
    int[] added = ends == null ? null : ends.primitiveStream().mapToInt(this::number).toArray();
    return overlay.drift.and(added, own.mayRemove());
  }

  @Override
  public Meter meter() {
    return store.meter;
  }

  @Override
  public int number(long id) {
    int node = overlay.number(id);
    if (node >= 0) {
      return node;
    }
    strangers = strangers == null ? new ExtraNodes(overlay.size) : strangers;
    if (strangers.find(id) < 0) {
      store.meter.hold(ExtraNodes.BYTES_EACH);
    }
    return strangers.number(id);
  }

  @Override
  public long id(int node) {
    return node < overlay.size ? overlay.id(node) : strangers.id(node);
  }

  @Override
  public NodeSet newSet() {
    return new NodeSet(store.meter, overlay.size);
  }

  @Override
  public Neighbours edges(boolean along) {
    if (lacksColumn) {
      return stored().edges(along);
    }
    Neighbours committed = overlay.edges(along, filter);
    if (own == null) {
      return committed;
    }
    Neighbours written = stored().edges(along);
    return new Neighbours() {
      private Neighbours current;

      @Override
      public void open(int node) {
        current = own.touch(id(node)) ? written : committed;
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
  public Neighbours publishedEdges(boolean along) {
    return overlay.image.edges(along).cursor();
  }

  @Override
  public Neighbours shortcuts(Layer layer, boolean along) {
    return overlay.image.shortcuts(layer, along).cursor();
  }

  @Override
  public long relationship(int source, int target) {
    return lacksColumn || own != null && own.touch(id(source))
        ? stored().relationship(source, target)
        : overlay.relationship(source, target, filter);
  }

  @Override
  public NodeList sources() {
    if (own != null) {
      return stored().sources();
    }
    NodeList all = new NodeList(store.meter);
    for (int node = 0; node < overlay.size; node++) {
      all.add(node);
    }
    return all;
  }

  private StoreGraph stored() {
    if (stored == null) {
      stored =
          new StoreGraph(store, overlay.image.entry, asked) {
            @Override
            public int number(long id) {
              return ImageGraph.this.number(id);
            }

            @Override
            public long id(int node) {
              return ImageGraph.this.id(node);
            }
          };
    }
    return stored;
  }
}
