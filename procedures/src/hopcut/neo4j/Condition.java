package hopcut.neo4j;

import java.util.EnumMap;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.neo4j.values.AnyValue;
import org.neo4j.values.storable.ArrayValue;
import org.neo4j.values.storable.DurationValue;
import org.neo4j.values.storable.TextValue;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;
import org.neo4j.values.utils.ValueBooleanLogic;

/**
 * What one property must be, compared as Cypher compares. Every operator must hold: NE for all of
 * its operands, and any other for one of them.
 *
 * @param type the relationship type that it is for, or null if it is for all
 */
public record Condition(
    String type, String property, Map<Operator, Set<Value>> tests, boolean orMissing) {

  /** Stands for a relationship's type where a property is named. */
  public static final String TYPE = "";

  /** In the order of {@link #OPERATORS}. */
  enum Operator {
    EQ,
    NE,
    GT,
    GTE,
    LT,
    LTE,
    STARTS_WITH,
    HAS
  }

  public static final List<String> OPERATORS =
      List.of("eq", "ne", "gt", "gte", "lt", "lte", "startsWith", "has");

  /** `given` has the operands by operator. A null operand compares with nothing. */
  public static Condition of(
      String type, String property, Map<String, ? extends List<?>> given, boolean orMissing) {
    Map<Operator, Set<Value>> tests = new EnumMap<>(Operator.class);
    given.forEach(
        (name, operands) -> {
          Set<Value> values = new LinkedHashSet<>();
          for (Object operand : operands) {
            Value value = Values.unsafeOf(operand, true);
            if (value == null
                || name.equals("startsWith") && !(value instanceof TextValue || operand == null)) {
              throw new IllegalArgumentException(
                  "%s of '%s' cannot compare with %s.".formatted(name, property, operand));
            }
            values.add(value);
          }
          tests.put(Operator.values()[OPERATORS.indexOf(name)], values);
        });
    return new Condition(type, property, tests, orMissing);
  }

  public static Condition typeIn(List<String> types) {
    return of(null, TYPE, Map.of("eq", types), false);
  }

  /** It always holds, but marks the property as one that a question reads. */
  public static Condition reading(String property) {
    return of(null, property, Map.of(), true);
  }

  public boolean alwaysHolds() {
    return orMissing && tests.isEmpty();
  }

  /** The operands by operator, as Cypher's maps give them. */
  public Map<String, Object> written() {
    Map<String, Object> written = new HashMap<>();
    tests.forEach(
        (operator, operands) ->
            written.put(
                OPERATORS.get(operator.ordinal()),
                operands.stream().map(Value::asObject).toList()));
    if (orMissing) {
      written.put("orMissing", true);
    }
    return written;
  }

  /** Keys of which a value must have one to pass, or null if it need not. */
  public Set<?> requiredKeys() {
    return type == null && !orMissing ? tests.get(Operator.EQ) : null;
  }

  /** Stored values that Cypher calls equal have equal keys. */
  public static Object keyOf(Object stored) {
    return Values.of(stored);
  }

  public static Object duration(String text) {
    return DurationValue.parse(text);
  }

  public boolean appliesTo(String relationshipType) {
    return type == null || type.equals(relationshipType);
  }

  /** `stored` is null if the property is absent. */
  public boolean holds(Object stored) {
    if (stored == null) {
      return orMissing;
    }
    Value value = stored instanceof Value given ? given : Values.of(stored);
    for (Map.Entry<Operator, Set<Value>> test : tests.entrySet()) {
      if (!holds(value, test.getKey(), test.getValue())) {
        return false;
      }
    }
    return true;
  }

  private static boolean holds(Value value, Operator operator, Set<Value> operands) {
    if (operator == Operator.HAS && value instanceof ArrayValue items) {
      for (AnyValue item : items) {
        if (isAmong(item, operands)) {
          return true;
        }
      }
      return false;
    }
    return switch (operator) {
      case EQ, HAS -> isAmong(value, operands);
      case NE -> !isAmong(value, operands) && !operands.contains(Values.NO_VALUE);
      default -> comparesWithAny(value, operator, operands);
    };
  }

  private static boolean isAmong(AnyValue value, Set<Value> operands) {
    // NaN equals nothing.
    return operands.contains(value) && ValueBooleanLogic.equals(value, value) == Values.TRUE;
  }

  private static boolean comparesWithAny(Value value, Operator operator, Set<Value> operands) {
    for (Value operand : operands) {
      Value outcome =
          switch (operator) {
            case GT -> ValueBooleanLogic.greaterThan(value, operand);
            case GTE -> ValueBooleanLogic.greaterThanOrEqual(value, operand);
            case LT -> ValueBooleanLogic.lessThan(value, operand);
            case LTE -> ValueBooleanLogic.lessThanOrEqual(value, operand);
            default -> Values.booleanValue(startsWith(value, operand));
          };
      if (outcome == Values.TRUE) {
        return true;
      }
    }
    return false;
  }

  static boolean startsWith(Value value, Value start) {
    return value instanceof TextValue text
        && start instanceof TextValue prefix
        && text.startsWith(prefix);
  }
}
