package hopcut.api;

import hopcut.catalog.Names;
import hopcut.neo4j.Lists;
import hopcut.neo4j.Store;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.function.BiFunction;
import java.util.stream.Stream;
import org.eclipse.collections.impl.set.mutable.primitive.LongHashSet;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;

/**
 * Checks and converts the values that Cypher passes. Each takes the value's name, for its message.
 */
final class Arguments {
  private Arguments() {}

  static IllegalArgumentException refusal(Object given, String name, String expected) {
    return new IllegalArgumentException(name + " must be " + expected + ", not " + given + ".");
  }

  private static <T> T typed(Object given, String name, Class<T> type, String expected) {
    if (!type.isInstance(given)) {
      throw refusal(given, name, expected);
    }
    return type.cast(given);
  }

  static boolean flag(Object given, String name) {
    return typed(given, name, Boolean.class, "true or false");
  }

  static String text(Object given, String name) {
    return typed(given, name, String.class, "a string");
  }

  static String property(Object given, String name) {
    if (text(given, name).isEmpty()) {
      throw refusal("an empty string", name, "the name of a property");
    }
    return (String) given;
  }

  /** JavaScript's driver sends every number as a float. */
  static long whole(Object given, String name) {
    return given instanceof Double real && real == real.longValue()
        ? real.longValue()
        : typed(given, name, Long.class, "a whole number");
  }

  static int hops(Object given, String name) {
    long hops = whole(given, name);
    if (hops < 0) {
      throw new IllegalArgumentException(name + " must not be negative, but it is " + hops + ".");
    }
    return (int) Math.min(hops, Integer.MAX_VALUE);
  }

  static double finite(Object given, String name) {
    double number = typed(given, name, Number.class, "a number").doubleValue();
    if (!Double.isFinite(number)) {
      throw refusal(given, name, "a finite number");
    }
    return number;
  }

  static double fraction(Object given, String name) {
    double number = finite(given, name);
    if (number <= 0 || number >= 1) {
      throw refusal(given, name, "above 0 and below 1");
    }
    return number;
  }

  static BiFunction<Object, String, String> oneOf(List<String> known) {
    return (given, name) -> {
      if (!known.contains(text(given, name))) {
        throw Names.unknown(name, (String) given, known);
      }
      return (String) given;
    };
  }

  /** The constants are written in lower case. */
  static <E extends Enum<E>> BiFunction<Object, String, E> oneOf(E[] constants) {
    List<String> known =
        Arrays.stream(constants).map(each -> each.name().toLowerCase(Locale.ROOT)).toList();
    return oneOf(known).andThen(chosen -> constants[known.indexOf(chosen)]);
  }

  /** The distinct ids of a node or a list of nodes, without nulls. */
  static long[] nodes(Object given, String name) {
    return given instanceof Node node
        ? new long[] {Store.id(node)}
        : ids(each(given, name, Node.class, "a node or a list of nodes"));
  }

  static List<Entity> entities(Object given, String name) {
    return each(given, name, Entity.class, "a node, a relationship or a list of them").toList();
  }

  static long[] ids(Stream<? extends Entity> entities) {
    LongHashSet seen = new LongHashSet();
    return entities.mapToLong(Store::id).filter(seen::add).toArray();
  }

  static List<String> strings(Object given, String name) {
    return each(given, name, String.class, "a string or a list of strings").toList();
  }

  private static <T> Stream<T> each(Object given, String name, Class<T> type, String expected) {
    List<?> list = Lists.of(given);
    Stream<?> values = list == null ? Stream.ofNullable(given) : list.stream();
    return values.filter(Objects::nonNull).map(value -> typed(value, name, type, expected));
  }
}
