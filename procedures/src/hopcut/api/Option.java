package hopcut.api;

import hopcut.catalog.Names;
import java.util.List;
import java.util.Map;
import java.util.function.BiFunction;

/**
 * An entry of a procedure's `config`. A null value counts as not given.
 *
 * @param reader checks and converts a value, and is given the name for its message
 * @param absent the value when it is not given
 */
record Option<T>(String name, BiFunction<Object, String, T> reader, T absent) {
  T of(Map<String, Object> config) {
    Object given = config.get(name);
    return given == null ? absent : reader.apply(given, name);
  }

  static void requireKnown(Map<String, Object> config, List<Option<?>> allowed) {
    for (String given : config.keySet()) {
      if (allowed.stream().noneMatch(option -> option.name.equals(given))) {
        throw Names.unknown("option", given, allowed.stream().map(Option::name).toList());
      }
    }
  }
}
