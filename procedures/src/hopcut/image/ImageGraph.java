package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Subgraph;
import java.util.List;

/** The committed graph in memory. No commit can change what it gives. */
public final class ImageGraph implements Graph {
  final Overlay overlay;

  /**
   * Whether the question reads a property that is not tracked, and so cannot take edges from here.
   */
  public final boolean lacksColumn;

  private final Meter meter;
  private final EdgeFilter filter;
  private ExtraNodes strangers;

  /** `asked` is the index's subgraph or a part of it. */
  public ImageGraph(Overlay overlay, Subgraph asked, Meter meter) {
    this.overlay = overlay;
    this.meter = meter;
    CatalogEntry entry = overlay.image.entry;
    List<Condition> added = asked.conditionsBeyond(entry.subgraph);
    lacksColumn =
        !added.isEmpty()
            && !added.stream().allMatch(each -> entry.columns.contains(each.property()));
    filter = added.isEmpty() || lacksColumn ? null : EdgeFilter.of(overlay.image, added);
  }

  @Override
  public Meter meter() {
    return meter;
  }

  @Override
  public int size() {
    return overlay.size;
  }

  @Override
  public int number(long id) {
    int node = overlay.number(id);
    if (node >= 0) {
      return node;
    }
    strangers = strangers == null ? new ExtraNodes(overlay.size) : strangers;
    if (strangers.find(id) < 0) {
      meter.hold(ExtraNodes.BYTES_EACH);
    }
    return strangers.number(id);
  }

  @Override
  public long id(int node) {
    return node < overlay.size ? overlay.id(node) : strangers.id(node);
  }

  @Override
  public Neighbours edges(boolean along) {
    return overlay.edges(along, filter);
  }

  @Override
  public Relationships relationships(boolean along, String weight) {
    return overlay.relationships(along, filter, overlay.image.entry.columns.indexOf(weight));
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
    return overlay.relationship(source, target, filter);
  }

  @Override
  public NodeList sources() {
    NodeList all = new NodeList(meter);
    for (int node = 0; node < overlay.size; node++) {
      all.add(node);
    }
    return all;
  }
}
