package hopcut.api;

import hopcut.image.Overlay.Avoided;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Store;
import hopcut.passes.RollUp;
import hopcut.search.Filters;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongPredicate;
import java.util.stream.Stream;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.NotFoundException;
import org.neo4j.graphdb.Relationship;

/** Every option of the questions, and one caller's values for them, checked. */
final class Options {
  static final Option<Integer> MAX_HOPS =
      new Option<>("maxHops", Arguments::hops, Integer.MAX_VALUE);
  static final Option<List<Entity>> AVOID = new Option<>("avoid", Arguments::entities, List.of());
  static final Option<List<String>> AVOID_LABELS =
      new Option<>("avoidLabels", Arguments::strings, List.of());
  static final Option<long[]> STOP_AT = new Option<>("stopAt", Arguments::nodes, new long[0]);
  static final Option<List<String>> STOP_LABELS =
      new Option<>("stopLabels", Arguments::strings, List.of());
  static final Option<List<String>> TYPES = new Option<>("types", Arguments::strings, null);
  static final Option<List<Condition>> WHERE = new Option<>("where", Conditions::of, List.of());
  static final Option<List<Condition>> WHERE_BY_TYPE =
      new Option<>("whereByType", Conditions::byType, List.of());
  static final Option<List<Condition>> NODE_WHERE =
      new Option<>("nodeWhere", Conditions::of, List.of());
  static final Option<List<String>> LABELS = new Option<>("labels", Arguments::strings, null);
  static final Option<Boolean> INCLUDE_SELF = new Option<>("includeSelf", Arguments::flag, false);
  static final Option<Boolean> LOWEST = new Option<>("lowest", Arguments::flag, false);
  static final Option<long[]> SOURCES = new Option<>("sources", Arguments::nodes, null);
  static final Option<long[]> TARGETS = new Option<>("targets", Arguments::nodes, null);
  static final Option<Double> ERROR = new Option<>("error", Arguments::fraction, 0.0);
  static final Option<String> WEIGHT = new Option<>("weight", Arguments::property, null);
  static final Option<Double> DEFAULT_WEIGHT =
      new Option<>("defaultWeight", Arguments::finite, null);
  static final Option<RollUp.Along> ALONG =
      new Option<>("along", Arguments.oneOf(RollUp.Along.values()), RollUp.Along.PRODUCT);
  static final Option<RollUp.Across> ACROSS =
      new Option<>("across", Arguments.oneOf(RollUp.Across.values()), RollUp.Across.SUM);

  static final List<Option<?>> OF_CYCLES =
      List.of(
          AVOID,
          AVOID_LABELS,
          STOP_AT,
          STOP_LABELS,
          TYPES,
          WHERE,
          WHERE_BY_TYPE,
          NODE_WHERE,
          INCLUDE_SELF);
  static final List<Option<?>> OF_SEARCHES = and(OF_CYCLES, MAX_HOPS);
  static final List<Option<?>> OF_PATHS = and(OF_SEARCHES, WEIGHT, DEFAULT_WEIGHT);
  static final List<Option<?>> OF_SETS = and(OF_SEARCHES, LABELS);
  static final List<Option<?>> OF_COMMON = and(OF_SETS, LOWEST);
  static final List<Option<?>> OF_SCOPES = and(OF_SEARCHES, SOURCES, TARGETS);
  static final List<Option<?>> OF_NODE_TABLES = and(OF_SCOPES, LABELS);
  static final List<Option<?>> OF_COUNTS = and(OF_NODE_TABLES, ERROR);
  static final List<Option<?>> OF_ROLL_UPS =
      and(OF_NODE_TABLES, WEIGHT, DEFAULT_WEIGHT, ALONG, ACROSS);

  private static final Options NONE = new Options(Map.of(), List.of());

  final Filters filters;
  private final Map<String, Object> given;
  private final Map<String, Object> values = new HashMap<>();

  private Options(Map<String, Object> given, List<Option<?>> allowed) {
    this.given = given;
    for (Option<?> option : allowed) {
      if (given.get(option.name()) != null) {
        values.put(option.name(), option.of(given));
      }
    }
    if (values.size() < given.size()) {
      Option.requireKnown(given, allowed);
    }
    if (get(DEFAULT_WEIGHT) != null && get(WEIGHT) == null) {
      throw new IllegalArgumentException(
          "defaultWeight needs weight, which names the property that it stands in for.");
    }
    filters = filters().orNone();
  }

  private static List<Option<?>> and(List<Option<?>> options, Option<?>... more) {
    return Stream.concat(options.stream(), Arrays.stream(more)).toList();
  }

  static Options of(Map<String, Object> config, List<Option<?>> allowed) {
    return config == null || config.isEmpty() ? NONE : new Options(config, allowed);
  }

  @SuppressWarnings("unchecked") // Each value was made by its own option's reader.
  <T> T get(Option<T> option) {
    return (T) values.getOrDefault(option.name(), option.absent());
  }

  /** A null is no node. Otherwise a node that was not found would turn into the whole graph. */
  long[] ends(Option<long[]> option) {
    return get(option) == null && given.containsKey(option.name()) ? new long[0] : get(option);
  }

  private Filters filters() {
    List<Condition> where = new ArrayList<>(get(WHERE));
    where.addAll(get(WHERE_BY_TYPE));
    if (get(WEIGHT) != null) {
      where.add(Condition.reading(get(WEIGHT)));
    }
    LongArrayList nodes = new LongArrayList(0);
    List<Avoided> relationships = new ArrayList<>(0);
    for (Entity entity : get(AVOID)) {
      if (entity instanceof Relationship relationship) {
        addUnlessDeleted(relationship, relationships);
      } else {
        nodes.add(Store.id(entity));
      }
    }
    return new Filters(
        get(MAX_HOPS),
        nodes.toArray(),
        relationships,
        get(AVOID_LABELS),
        get(STOP_AT),
        get(STOP_LABELS),
        get(TYPES),
        where,
        get(NODE_WHERE));
  }

  private static void addUnlessDeleted(Relationship relationship, List<Avoided> avoided) {
    try {
      avoided.add(
          new Avoided(
              Store.id(relationship),
              Store.id(relationship.getStartNode()),
              Store.id(relationship.getEndNode())));
    } catch (NotFoundException deleted) {
      // No path can take it.
    }
  }

  /** Whether a node belongs in the result. */
  LongPredicate labelTest(Store store) {
    int[] ids = get(LABELS) == null ? null : store.labelIds(get(LABELS));
    return node -> ids == null || store.hasAnyLabel(node, ids);
  }
}
