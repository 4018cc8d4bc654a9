package hopcut.catalog;

import hopcut.neo4j.Condition;
import hopcut.neo4j.Subgraph;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetTime;
import java.time.ZonedDateTime;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.neo4j.graphdb.Label;

/** An index's catalog node, as read at one moment. docs/format.md describes the properties. */
public final class CatalogEntry {
  private static final long FORMAT = 2;

  private static final int LEAST_CHANGE_LIMIT = 1_000_000;

  /** The id of the catalog node. */
  public final long node;

  public final String name;

  /** Why the node cannot be read, or null. A damaged index covers nothing. */
  public final String damage;

  public final Subgraph subgraph;

  /** The shortcuts of every layer. */
  public final Subgraph shortcuts;

  /** What the image holds of each relationship: its type if there are several, and properties. */
  public final List<String> columns;

  public final boolean acyclic;
  public final Label changeLabel;
  public final Label pageLabel;
  public final boolean packed;
  public final int hops;

  /** The hops that a hub query walks at each end, or -1 if it is a plain bounded search. */
  public final int walk;

  /** Whether hub labels were pruned: each end of a query then follows edges and labels alike. */
  public final boolean chained;

  /** Names the published set of shortcuts. */
  public final String epoch;

  public final boolean ready;

  private final Map<String, Object> properties;

  public CatalogEntry(long node, Map<String, Object> properties) {
    this.node = node;
    this.properties = properties;
    name = text("name");
    String fault = known() ? CatalogRules.damage(properties) : null;
    Subgraph covered = Subgraph.of(List.of());
    try {
      covered = known() && fault == null ? subgraphOf(properties) : covered;
    } catch (RuntimeException unreadable) {
      fault = "its conditions cannot be read";
    }
    subgraph = covered;
    damage = fault;
    columns = new ArrayList<>(strings(properties.get("track")));
    if (subgraph.types().size() > 1) {
      columns.add(Condition.TYPE);
    }
    acyclic = known() && damage == null && Boolean.TRUE.equals(properties.get("acyclic"));
    String suffix = "_" + name.toUpperCase(Locale.ROOT);
    shortcuts =
        Subgraph.of(Arrays.stream(Layer.values()).map(kind -> "HOPCUT_" + kind + suffix).toList());
    changeLabel = Label.label("HOPCUT_CHANGE" + suffix);
    pageLabel = Label.label("HOPCUT_PAGE" + suffix);
    packed = text("store").equals("packed");
    hops = (int) number("hops");
    boolean labelled = text("mode").equals("hub") && number("shortcuts") > 0;
    chained = labelled && hops > 2 && Boolean.TRUE.equals(properties.get("prune"));
    walk = labelled && !chained ? hops / 2 - 1 : -1;
    epoch = text("epoch");
    ready = text("state").equals("ready");
  }

  /** Reads a definition, whose conditions are flat lists of text. */
  public static Subgraph subgraphOf(Map<String, Object> properties) {
    // By type and property, and then by operator.
    Map<List<String>, Map<String, List<Object>>> tests = new LinkedHashMap<>();
    for (List<String> rule : rules(properties)) {
      List<Object> operands =
          tests
              .computeIfAbsent(rule.subList(0, 2), subject -> new HashMap<>())
              .computeIfAbsent(rule.get(2), operator -> new ArrayList<>());
      if (!rule.get(3).isEmpty()) {
        operands.add(value(rule.get(3), rule.get(4)));
      }
    }
    List<Condition> where = new ArrayList<>();
    tests.forEach(
        (subject, operands) -> {
          boolean orMissing = operands.remove("orMissing") != null;
          String type = subject.get(0).isEmpty() ? null : subject.get(0);
          where.add(Condition.of(type, subject.get(1), operands, orMissing));
        });
    return new Subgraph(
        strings(properties.get("forward")),
        strings(properties.get("backward")),
        strings(properties.get("labels")),
        where,
        Set.of());
  }

  /** Each is a type, a property, an operator, and the kind and text of an operand. */
  private static List<List<String>> rules(Map<String, Object> properties) {
    List<List<String>> rules = new ArrayList<>();
    List<String> flat = strings(properties.get("where"));
    for (int at = 0; at + 2 < flat.size(); at += 3) {
      rules.add(List.of("", flat.get(at), "eq", flat.get(at + 1), flat.get(at + 2)));
    }
    flat = strings(properties.get("conditions"));
    for (int at = 0; at + 4 < flat.size(); at += 5) {
      rules.add(flat.subList(at, at + 5));
    }
    return rules;
  }

  private static Object value(String kind, String text) {
    return switch (kind) {
      case "integer" -> Long.valueOf(text);
      case "float" -> Double.valueOf(text);
      case "boolean" -> Boolean.valueOf(text);
      case "date" -> LocalDate.parse(text);
      case "datetime" -> ZonedDateTime.parse(text);
      case "localdatetime" -> LocalDateTime.parse(text);
      case "time" -> OffsetTime.parse(text);
      case "localtime" -> LocalTime.parse(text);
      case "duration" -> Condition.duration(text);
      default -> text;
    };
  }

  /** The properties that may name a node. */
  public List<String> keyProperties() {
    return keysByLabel().values().stream().flatMap(List::stream).distinct().toList();
  }

  /** The properties that name a node, by its label. The empty label stands for any node. */
  public Map<String, List<String>> keysByLabel() {
    List<String> flat =
        properties.get("keys") == null ? List.of("", text("key")) : strings(properties.get("keys"));
    Map<String, List<String>> keys = new LinkedHashMap<>();
    for (int at = 0; at + 1 < flat.size(); at += 2) {
      keys.computeIfAbsent(flat.get(at), label -> new ArrayList<>()).add(flat.get(at + 1));
    }
    return keys;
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

  /** The most changes that are recorded between two refreshes. */
  public long changeLimit() {
    return Math.max(LEAST_CHANGE_LIMIT, number("edges") / 4);
  }

  /** The same for updates of tracked properties, which are counted apart. */
  public long updateLimit() {
    return 10 * changeLimit();
  }

  public String damageAndRemedy() {
    return "Index '%s' is damaged: in its (:HopcutIndex) node, %s. Build it again, or run `hopcut drop %s`."
        .formatted(name, damage, name);
  }

  CatalogEntry requireReadable() {
    if (damage != null) {
      throw new IllegalStateException(damageAndRemedy());
    }
    if (!known()) {
      throw new IllegalStateException(
          "Index '%s' is stored in format %d, and this plugin reads up to %d. Upgrade the hopcut plugin."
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
        && coversSameAs(other);
  }

  /** Whether an image of the one has the edges and columns of the other. */
  public boolean coversSameAs(CatalogEntry other) {
    return subgraph.equals(other.subgraph) && columns.equals(other.columns);
  }

  public String text(String property) {
    return properties.get(property) instanceof String text ? text : "";
  }

  public long number(String property) {
    return properties.get(property) instanceof Number number ? number.longValue() : 0;
  }
}
