package hopcut.image;

import hopcut.neo4j.EdgeScan;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import hopcut.neo4j.Store;
import hopcut.neo4j.ValueTable;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.IntPredicate;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;

/** An image with the committed changes laid over it: one state of the graph, which never moves. */
public final class Overlay {
  /** A relationship with the ids of its nodes. */
  public record Avoided(long id, long start, long end) {}

  public final Image image;
  public final Drift drift;
  final int size;
  private final ExtraNodes newNodes;
  private final PatchedRows forward;
  private final PatchedRows backward;

  Overlay(Image image) {
    this(
        image,
        Drift.NONE,
        new ExtraNodes(image.numbering.size),
        image.numbering.size,
        new PatchedRows(image.edges(true)),
        new PatchedRows(image.edges(false)));
  }

  private Overlay(
      Image image,
      Drift drift,
      ExtraNodes newNodes,
      int size,
      PatchedRows forward,
      PatchedRows backward) {
    this.image = image;
    this.drift = drift;
    this.newNodes = newNodes;
    this.forward = forward;
    this.backward = backward;
    this.size = size;
  }

  /** The state after some edits. One that changes nothing is harmless. */
  Overlay after(List<Edit> edits, Meter meter) {
    List<Patch.Correction> ahead = new ArrayList<>();
    List<Patch.Correction> behind = new ArrayList<>();
    for (Edit edit : edits) {
      meter.spend(32);
      long id = edit.relationship();
      if (!Link.same(link(edit.source(), edit.target(), id), edit.link())) {
        int source = numberAnew(edit.source());
        int target = numberAnew(edit.target());
        int at = image.position(source, target, id);
        ahead.add(new Patch.Correction(source, target, id, at, edit.link()));
        behind.add(
            new Patch.Correction(
                target, source, id, at < 0 ? at : image.mirrored(true, source, at), edit.link()));
      }
    }
    if (ahead.isEmpty()) {
      return this;
    }
    // Edits that only remove may come from any thread, and must not see nodes that are newer.
    int nodes = ahead.stream().anyMatch(each -> each.link() != null) ? newNodes.end() : size;
    PatchedRows patched = forward.with(ahead, nodes, meter);
    return new Overlay(
        image,
        driftTo(patched, ahead),
        newNodes,
        nodes,
        patched,
        backward.with(behind, nodes, meter));
  }

  private Drift driftTo(PatchedRows patched, List<Patch.Correction> sorted) {
    IntArrayList added = new IntArrayList();
    boolean removed = false;
    Patch.Correction last = null;
    for (Patch.Correction each : sorted) {
      int source = each.node();
      int target = each.other();
      if (source != target && (last == null || last.node() != source || last.other() != target)) {
        boolean before = forward.joins(source, target);
        boolean now = patched.joins(source, target);
        removed |= before && !now;
        if (now && !before) {
          added.addAll(source, target);
        }
      }
      last = each;
    }
    return drift.and(added.toArray(), removed);
  }

  /** Less some relationships, for one question. */
  public Overlay without(Collection<Avoided> avoided, Meter meter) {
    if (avoided.isEmpty()) {
      return this;
    }
    List<Edit> edits = new ArrayList<>();
    for (Avoided each : avoided) {
      edits.add(new Edit(each.start(), each.end(), each.id(), null));
      edits.add(new Edit(each.end(), each.start(), each.id(), null));
    }
    meter.hold(256L * edits.size());
    return after(edits, meter);
  }

  private int numberAnew(long id) {
    int node = image.numbering.number(id);
    return node >= 0 ? node : newNodes.number(id);
  }

  /** -1 for a node that has had no edge. */
  int number(long id) {
    int node = image.numbering.number(id);
    node = node >= 0 ? node : newNodes.find(id);
    return node < size ? node : -1;
  }

  long id(int node) {
    return node < image.numbering.size ? image.numbering.id(node) : newNodes.id(node);
  }

  /** `filter` may be null. */
  Neighbours edges(boolean along, EdgeFilter filter) {
    PatchedRows rows = along ? forward : backward;
    return filter == null ? rows.cursor() : rows.cursor(filter.byPosition(along), filter::passes);
  }

  /** `filter` may be null, and `weight` is the place of a column or -1. */
  Relationships relationships(boolean along, EdgeFilter filter, int weight) {
    PatchedRows patched = along ? forward : backward;
    Rows rows = patched.rows;
    IntPredicate passes = filter == null ? null : filter.byPosition(along);
    return (node, sink) -> {
      Patch patch = patched.get(node);
      for (int at = rows.from(node), end = rows.to(node); at < end; at++) {
        if (!patch.hides(at) && (passes == null || passes.test(at))) {
          int position = along ? at : image.mirrored(false, node, at);
          sink.accept(
              rows.nodes()[at],
              image.relationship(position),
              weight < 0 ? 1 : ValueTable.number(image.columns[weight].value(position)));
        }
      }
      for (int at = 0; at < patch.added().length; at++) {
        Link link = patch.links()[at];
        if (filter == null || filter.passes(link)) {
          sink.accept(
              patch.added()[at],
              link.relationship(),
              weight < 0 ? 1 : ValueTable.number(link.values().get(weight)));
        }
      }
    };
  }

  /** The id of one that makes this edge and passes the filter, which may be null. Or END. */
  long relationship(int source, int target, EdgeFilter filter) {
    Patch patch = forward.get(source);
    Rows rows = forward.rows;
    for (int at = rows.find(source, target);
        at < rows.to(source) && rows.nodes()[at] == target;
        at++) {
      if (!patch.hides(at) && (filter == null || filter.passes(image.link(at)))) {
        return image.relationship(at);
      }
    }
    for (int at = patch.place(target, 0); patch.leadsAt(at, target); at++) {
      if (filter == null || filter.passes(patch.links()[at])) {
        return patch.links()[at].relationship();
      }
    }
    return Store.END;
  }

  /** Null unless that relationship makes the edge between the nodes with these ids. */
  Link link(long sourceId, long targetId, long relationship) {
    int source = number(sourceId);
    int target = number(targetId);
    if (source < 0 || target < 0) {
      return null;
    }
    Patch patch = forward.get(source);
    int place = patch.place(target, relationship);
    if (patch.holdsAt(place, target, relationship)) {
      return patch.links()[place];
    }
    int at = image.position(source, target, relationship);
    return at < 0 || patch.hides(at) ? null : image.link(at);
  }

  void scan(EdgeScan.Sink sink, Meter meter) {
    Relationships rows = relationships(true, null, -1);
    for (int node = 0; node < size; node++) {
      long source = id(node);
      rows.forEach(
          node,
          (target, relationship, weight) -> {
            meter.spend(8);
            sink.accept(source, id(target), relationship);
          });
    }
  }

  /** Whether a node's outgoing edges differ from the image's. */
  boolean corrects(int node) {
    return forward.get(node) != Patch.NONE;
  }

  void scanAdded(EdgeScan.Sink sink) {
    for (int node = 0; node < size; node++) {
      Patch patch = forward.get(node);
      for (int at = 0; at < patch.added().length; at++) {
        sink.accept(id(node), id(patch.added()[at]), patch.links()[at].relationship());
      }
    }
  }

  /** What the changes take, beside the image. */
  long patchBytes() {
    return forward.bytes()
        + backward.bytes()
        + (long) ExtraNodes.BYTES_EACH * (size - image.numbering.size);
  }

  long bytes() {
    return image.bytes() + patchBytes();
  }
}
