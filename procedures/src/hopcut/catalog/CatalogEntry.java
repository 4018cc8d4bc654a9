package hopcut.catalog;

import hopcut.neo4j.Subgraph;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.neo4j.graphdb.Label;

/** An index's catalog node, as read at one moment. docs/format.md describes the properties. */
public final class CatalogEntry {
  private static final long FORMAT = 2;

  public final String name;
  public final Subgraph subgraph;

  /** The shortcuts of every layer. */
  public final Subgraph shortcuts;

  public final Label changeLabel;
  public final Label pageLabel;
  public final boolean packed;
  public final int hops;

  /** The hops that a hub query walks at each end, or -1 if it is a plain bounded search. */
  public final int walk;

  /** Names the published set of shortcuts. */
  public final String epoch;

  public final boolean ready;

  private final Map<String, Object> properties;

  public CatalogEntry(Map<String, Object> properties) {
    this.properties = properties;
    name = text("name");
    subgraph = subgraphOf(known() ? properties : Map.of());
    String suffix = "_" + name.toUpperCase(Locale.ROOT);
    shortcuts =
        Subgraph.of(Arrays.stream(Layer.values()).map(kind -> "HOPCUT_" + kind + suffix).toList());
    changeLabel = Label.label("HOPCUT_CHANGE" + suffix);
    pageLabel = Label.label("HOPCUT_PAGE" + suffix);
    packed = text("store").equals("packed");
    hops = (int) number("hops");
    walk = text("mode").equals("hub") && number("shortcuts") > 0 ? hops / 2 - 1 : -1;
    epoch = text("epoch");
    ready = text("state").equals("ready");
  }

  /** Reads a definition, in which `where` is a flat list of property, kind and text. */
  public static Subgraph subgraphOf(Map<String, Object> properties) {
    List<String> flat = strings(properties.get("where"));
    Map<String, List<Object>> where = new LinkedHashMap<>();
    for (int at = 0; at + 2 < flat.size(); at += 3) {
      where
          .computeIfAbsent(flat.get(at), property -> new ArrayList<>())
          .add(value(flat.get(at + 1), flat.get(at + 2)));
    }
    return new Subgraph(
        strings(properties.get("forward")),
        strings(properties.get("backward")),
        strings(properties.get("labels")),
        where);
  }

  private static Object value(String kind, String text) {
    return switch (kind) {
      case "integer" -> Long.valueOf(text);
      case "float" -> Double.valueOf(text);
      case "boolean" -> Boolean.valueOf(text);
      default -> text;
    };
  }

  private static List<String> strings(Object stored) {
    if (stored instanceof String[] array) {
      return List.of(array);
    }
    return stored instanceof List<?> list ? list.stream().map(String::valueOf).toList() : List.of();
  }

  private boolean known() {
    return number("format") <= FORMAT;
  }

  CatalogEntry requireKnownFormat() {
    if (!known()) {
      throw new IllegalStateException(
          "Index '%s' is stored in format %d, and this jar reads up to %d. Upgrade the hopcut jar."
              .formatted(name, number("format"), FORMAT));
    }
    return this;
  }

  public Subgraph shortcutsOf(Layer layer) {
    return Subgraph.of(List.of(shortcuts.forward().get(layer.ordinal())));
  }

  /** Null unless these are the index's shortcuts. */
  public Layer layerOf(String type) {
    int at = shortcuts.forward().indexOf(type);
    return at < 0 ? null : Layer.values()[at];
  }

  /** Its changes are no longer recorded. */
  public boolean dropping() {
    return text("state").equals("dropping");
  }

  public boolean leased() {
    return number("leaseUntil") > System.currentTimeMillis();
  }

  /** Whether no builder has deleted change records between the two. */
  public boolean hasRecordsOf(CatalogEntry earlier) {
    return epoch.equals(earlier.epoch) && number("sweeps") == earlier.number("sweeps");
  }

  /** Whether a query may treat both alike. A builder's heartbeat makes no difference. */
  public boolean sameAs(CatalogEntry other) {
    return hasRecordsOf(other)
        && text("state").equals(other.text("state"))
        && hops == other.hops
        && subgraph.equals(other.subgraph);
  }

  public String text(String property) {
    return properties.get(property) instanceof String text ? text : "";
  }

  public long number(String property) {
    return properties.get(property) instanceof Number number ? number.longValue() : 0;
  }
}
