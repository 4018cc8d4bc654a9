package hopcut.image;

import hopcut.catalog.CatalogEntry;
import hopcut.catalog.Layer;
import hopcut.neo4j.LinkReader.Link;
import hopcut.neo4j.Meter;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Stream;
import org.neo4j.values.storable.Values;

/**
 * A seeded graph with cycles, loops and parallel relationships, as a plain list and as an overlay.
 * Every change is made to both. Each relationship has a tracked weight, `w`.
 */
public final class RandomGraph {
  public record Edge(long source, long target, long id, double weight) {}

  /** Which shortcuts the image holds, if any. */
  public enum Kind {
    LANDMARKS("hub", 2),
    TWO_HOPS("hub", 2),
    FOUR_HOPS("hub", 4),
    PLAIN("large", 3);

    final String mode;
    final long hops;

    Kind(String mode, long hops) {
      this.mode = mode;
      this.hops = hops;
    }
  }

  public final Meter meter = Meter.checkedBy(() -> {});
  public final Random random;
  public final long[] nodes;
  public final List<Edge> edges = new ArrayList<>();
  public final CatalogEntry entry;
  public Overlay overlay;
  private final double backwards;
  private long nextId;

  /** `backwards` is the share of edges that may close a cycle. */
  public RandomGraph(long seed, int size, double backwards, Kind kind) {
    random = new Random(seed * 7919);
    this.backwards = backwards;
    nodes = random.longs(0, 4L * size).distinct().limit(size).toArray();
    for (int count = random.nextInt(2 * size); count >= 0; count--) {
      edges.add(newEdge());
    }
    Collections.shuffle(edges, random);
    entry = entry(kind);
    Image image = imageOf(edges);
    if (kind == Kind.LANDMARKS || kind == Kind.FOUR_HOPS && random.nextBoolean()) {
      image.addLandmarks(meter);
    }
    if (kind != Kind.LANDMARKS) {
      addShortcuts(image, kind);
    }
    overlay = new Overlay(image);
  }

  private static CatalogEntry entry(Kind kind) {
    Map<String, Object> stored = new HashMap<>();
    List.of(
            "format",
            "nodes",
            "edges",
            "shortcuts",
            "seed",
            "maxShortcuts",
            "largestDegree",
            "generation")
        .forEach(name -> stored.put(name, 1L));
    List.of("backward", "labels", "where").forEach(name -> stored.put(name, List.of()));
    stored.putAll(
        Map.of(
            "name",
            "g",
            "state",
            "building",
            "key",
            "key",
            "mode",
            kind.mode,
            "askedMode",
            kind.mode,
            "hops",
            kind.hops,
            "forward",
            List.of("T"),
            "track",
            List.of("w")));
    return new CatalogEntry(0, stored);
  }

  private Edge newEdge() {
    double weight = random.nextInt(5);
    if (!edges.isEmpty() && random.nextInt(8) == 0) {
      Edge twin = edges.get(random.nextInt(edges.size()));
      return new Edge(twin.source, twin.target, nextId++, weight);
    }
    int from = random.nextInt(nodes.length - 1);
    int to =
        random.nextDouble() < backwards
            ? random.nextInt(from + 1)
            : Math.min(nodes.length - 1, from + 1 + random.nextInt(6));
    return new Edge(nodes[from], nodes[to], nextId++, weight);
  }

  Image imageOf(List<Edge> listed) {
    EdgeBuffer buffer = new EdgeBuffer(meter, count -> {});
    Map<Long, Link> links = new HashMap<>();
    for (Edge edge : listed) {
      buffer.accept(edge.source, edge.target, edge.id);
      links.put(edge.id, link(edge));
    }
    return new Image(entry, buffer, (source, target, id) -> links.get(id), meter, bytes -> {});
  }

  static Link link(Edge edge) {
    return new Link(edge.id, List.of(Values.of(edge.weight)));
  }

  /** One shortcut for each pair that the mode's walks over edges do not join. */
  private void addShortcuts(Image image, Kind kind) {
    Map<Layer, EdgeBuffer> layers = new HashMap<>();
    Arrays.stream(Layer.values())
        .forEach(layer -> layers.put(layer, new EdgeBuffer(meter, count -> {})));
    long walked = kind == Kind.PLAIN ? kind.hops : kind.hops - 2;
    for (long source : nodes) {
      hopsFrom(source, edges)
          .forEach(
              (target, hops) -> {
                if (hops > walked) {
                  layers
                      .get(
                          kind == Kind.PLAIN
                              ? Layer.HOP
                              : random.nextBoolean() ? Layer.UP : Layer.DOWN)
                      .accept(source, target, 0);
                }
              });
    }
    layers.forEach(
        (layer, pairs) ->
            image.addShortcuts(layer, Rows.of(pairs, image.numbering, true, meter), true, meter));
  }

  /** Adds, removes and reweighs some relationships in one commit. */
  public void change(int count) {
    Map<Long, Edit> edits = new HashMap<>();
    for (int made = 0; made < count; made++) {
      int choice = edges.isEmpty() ? 0 : random.nextInt(3);
      Edge edge = choice == 0 ? newEdge() : edges.remove(random.nextInt(edges.size()));
      if (choice < 2) {
        edges.add(edge = new Edge(edge.source, edge.target, edge.id, random.nextInt(5)));
      }
      edits.put(
          edge.id, new Edit(edge.source, edge.target, edge.id, choice < 2 ? link(edge) : null));
    }
    List<Edit> twice = Stream.concat(edits.values().stream(), edits.values().stream()).toList();
    overlay = overlay.after(twice, meter);
  }

  public long anyNode() {
    return nodes[random.nextInt(nodes.length)];
  }

  public static Map<Long, Integer> hopsFrom(long start, List<Edge> edges) {
    Map<Long, Integer> hops = new HashMap<>(Map.of(start, 0));
    for (int level = 0; hops.containsValue(level); level++) {
      for (Edge edge : edges) {
        if (hops.getOrDefault(edge.source, -1) == level) {
          hops.putIfAbsent(edge.target, level + 1);
        }
      }
    }
    return hops;
  }
}
