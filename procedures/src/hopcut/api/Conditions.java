package hopcut.api;

import hopcut.catalog.Names;
import hopcut.neo4j.Condition;
import hopcut.neo4j.Lists;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;

/** Reads the language of conditions from Cypher's maps. docs/definitions.md describes it. */
final class Conditions {
  private static final String OR_MISSING = "orMissing";

  private Conditions() {}

  static List<Condition> byType(Object given, String option) {
    List<Condition> all = new ArrayList<>();
    entries(given, option)
        .forEach((type, own) -> all.addAll(of(own, option + "." + type, (String) type)));
    return all;
  }

  static List<Condition> of(Object given, String option) {
    return of(given, option, null);
  }

  private static List<Condition> of(Object given, String option, String type) {
    List<Condition> conditions = new ArrayList<>();
    entries(given, option)
        .forEach((property, rule) -> conditions.add(one(type, (String) property, rule)));
    return conditions;
  }

  private static Map<?, ?> entries(Object given, String option) {
    if (given != null && !(given instanceof Map)) {
      throw new IllegalArgumentException(option + " must be a map, not " + given + ".");
    }
    return given == null ? Map.of() : (Map<?, ?>) given;
  }

  private static Condition one(String type, String property, Object rule) {
    if (!(rule instanceof Map<?, ?> operators)) {
      return Condition.of(type, property, Map.of("eq", listed(rule)), false);
    }
    Map<String, List<?>> tests = new HashMap<>();
    operators.forEach(
        (name, operands) -> {
          if (Condition.OPERATORS.contains(name)) {
            tests.put((String) name, listed(operands));
          } else if (!name.equals(OR_MISSING)) {
            List<String> known =
                Stream.concat(Condition.OPERATORS.stream(), Stream.of(OR_MISSING)).toList();
            throw Names.unknown("operator", (String) name, known);
          } else if (!(operands instanceof Boolean)) {
            throw new IllegalArgumentException(
                "orMissing must be true or false, not " + operands + ".");
          }
        });
    if (tests.isEmpty()) {
      throw new IllegalArgumentException(
          "The condition on '"
              + property
              + "' has no operator. To ask that it is absent, write {eq: [], orMissing: true}.");
    }
    return Condition.of(type, property, tests, Boolean.TRUE.equals(operators.get(OR_MISSING)));
  }

  private static List<?> listed(Object operands) {
    List<?> list = Lists.of(operands);
    return list == null ? Collections.singletonList(operands) : list;
  }
}
