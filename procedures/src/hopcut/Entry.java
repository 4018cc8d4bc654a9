package hopcut;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.neo4j.graphdb.Label;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.ResourceIterator;
import org.neo4j.graphdb.Transaction;

/** An index's catalog node, as read at one moment. docs/format.md describes the properties. */
final class Entry {
  static final Label LABEL = Label.label("HopcutIndex");
  static final long FORMAT = 1;

  final Map<String, Object> properties;
  final String name;
  final Definition definition;
  final String upType;
  final String downType;
  final String hopType;
  final Label changeLabel;
  final boolean hub;
  final int hops;

  /** The hops that a hub query walks at each end, or -1 if it is a plain bounded search. */
  final int walk;

  Entry(Map<String, Object> properties) {
    this.properties = properties;
    name = text("name");
    definition = Definition.of(number("format") > FORMAT ? Map.of() : properties);
    String suffix = name.toUpperCase(Locale.ROOT);
    upType = "HOPCUT_UP_" + suffix;
    downType = "HOPCUT_DOWN_" + suffix;
    hopType = "HOPCUT_HOP_" + suffix;
    changeLabel = Label.label("HOPCUT_CHANGE_" + suffix);
    hub = text("mode").equals("hub");
    hops = (int) number("hops");
    walk = hub && number("shortcuts") > 0 ? hops / 2 - 1 : -1;
  }

  static List<Entry> all(Transaction tx) {
    List<Entry> entries = new ArrayList<>();
    try (ResourceIterator<Node> nodes = tx.findNodes(LABEL)) {
      while (nodes.hasNext()) {
        try {
          entries.add(new Entry(nodes.next().getAllProperties()));
        } catch (NotFoundException dropped) {
          // It was dropped between the scan and the read.
        }
      }
    }
    return entries;
  }

  static Entry named(Transaction tx, String name) {
    List<Entry> entries = all(tx);
    for (Entry entry : entries) {
      if (entry.name.equals(name)) {
        return entry.requireKnownFormat();
      }
    }
    throw Options.unknown("index", name, entries.stream().map(entry -> entry.name).toList());
  }

  private Entry requireKnownFormat() {
    if (number("format") > FORMAT) {
      throw new IllegalStateException(
          "Index '%s' is stored in format %d, and this jar reads up to %d. Upgrade the hopcut jar."
              .formatted(name, number("format"), FORMAT));
    }
    return this;
  }

  List<String> shortcutTypes() {
    return List.of(upType, downType, hopType);
  }

  /** Names the published set of shortcuts. */
  String epoch() {
    return text("epoch");
  }

  boolean ready() {
    return text("state").equals("ready");
  }

  boolean leased() {
    return number("leaseUntil") > System.currentTimeMillis();
  }

  /** Whether a query may treat both alike. A builder's heartbeat makes no difference. */
  boolean sameAs(Entry other) {
    return epoch().equals(other.epoch())
        && ready() == other.ready()
        && hops == other.hops
        && definition.equals(other.definition);
  }

  String text(String property) {
    return properties.get(property) instanceof String text ? text : "";
  }

  long number(String property) {
    return properties.get(property) instanceof Number number ? number.longValue() : 0;
  }
}
