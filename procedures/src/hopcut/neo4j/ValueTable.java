package hopcut.neo4j;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.IntPredicate;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.eclipse.collections.impl.list.mutable.primitive.IntArrayList;
import org.neo4j.values.AnyValue;
import org.neo4j.values.storable.ArrayValue;
import org.neo4j.values.storable.FloatingPointValue;
import org.neo4j.values.storable.IntegralValue;
import org.neo4j.values.storable.NumberValue;
import org.neo4j.values.storable.TextValue;
import org.neo4j.values.storable.Value;
import org.neo4j.values.storable.Values;
import org.neo4j.values.utils.ValueBooleanLogic;

/**
 * The distinct values of one property, each with a code. 0 is the code of an absent one. Codes rise
 * with the values, so that a condition comes down to a few ranges of codes.
 */
public final class ValueTable {
  private Map<Object, Integer> arrivals = new HashMap<>();
  private List<Value> arrived = new ArrayList<>();
  private Value[] sorted;

  /** The places at which another kind of value begins. */
  private int[] kinds;

  private long bytes;

  /** Returns a number for the value, which {@link #sort} turns into its code. */
  public int add(Object stored) {
    if (stored == null) {
      return 0;
    }
    return arrivals.computeIfAbsent(
        identity(stored),
        key -> {
          bytes += Integer.BYTES + ((Value) stored).estimatedHeapUsage();
          arrived.add((Value) stored);
          return arrived.size();
        });
  }

  /**
   * A key that only the very same value has. Neo4j's own equality will not do: it joins 0.0 and
   * -0.0, which compare differently, and keeps every NaN apart.
   */
  static Object identity(Object stored) {
    if (stored instanceof FloatingPointValue number) {
      return number.doubleValue();
    }
    if (stored instanceof IntegralValue number) {
      return number.longValue();
    }
    if (stored instanceof ArrayValue array) {
      List<Object> items = new ArrayList<>();
      for (AnyValue item : array) {
        items.add(identity(item));
      }
      return items;
    }
    return stored;
  }

  /** NaN for anything but a number. */
  public static double number(Object stored) {
    return stored instanceof NumberValue number ? number.doubleValue() : Double.NaN;
  }

  /** Ends the adding. Returns the code for each number. */
  public int[] sort() {
    sorted = arrived.toArray(Value[]::new);
    Arrays.sort(sorted, Values.COMPARATOR);
    int[] codes = new int[sorted.length + 1];
    for (int at = 0; at < sorted.length; at++) {
      codes[arrivals.get(identity(sorted[at]))] = at + 1;
    }
    arrivals = null;
    arrived = null;
    kinds =
        IntStream.range(0, sorted.length)
            .filter(
                at ->
                    at == 0
                        || sorted[at].valueGroup() != sorted[at - 1].valueGroup()
                        || isNaN(sorted[at]))
            .toArray();
    return codes;
  }

  private static boolean isNaN(Value value) {
    return ValueBooleanLogic.equals(value, value) != Values.TRUE;
  }

  public Object value(int code) {
    return code == 0 ? null : sorted[code - 1];
  }

  /** While values are added, it counts their table too. */
  public long bytes() {
    return bytes + (arrivals == null ? 0 : 88L * arrivals.size());
  }

  /** Whether the value with a code meets the condition. */
  public IntPredicate test(Condition condition) {
    if (condition.tests().containsKey(Condition.Operator.HAS)) {
      return code -> condition.holds(value(code));
    }
    // Between two of these places the outcome cannot change.
    IntArrayList places = IntArrayList.newListWith(kinds.clone());
    for (Set<Value> operands : condition.tests().values()) {
      for (Value operand : operands) {
        addPlacesAround(operand, places);
        // A large integer and the float that equals it need not sort side by side.
        if (operand instanceof IntegralValue whole) {
          addPlacesAround(Values.doubleValue(whole.doubleValue()), places);
        } else if (operand instanceof FloatingPointValue real) {
          addPlacesAround(Values.longValue(real.longValue()), places);
        }
        if (operand instanceof TextValue) {
          places.add(
              countWhile(
                  value ->
                      Values.COMPARATOR.compare(value, operand) < 0
                          || Condition.startsWith(value, operand)));
        }
      }
    }
    IntArrayList turns = new IntArrayList();
    boolean holds = false;
    places.add(-1);
    int last = -2;
    for (int place : places.toSortedArray()) {
      if (place != last && place < sorted.length && condition.holds(value(place + 1)) != holds) {
        holds = !holds;
        turns.add(place + 1);
      }
      last = place;
    }
    return inRanges(turns.toArray());
  }

  /** -0.0, 0 and 0.0 are equal, so a few neighbours are tested by themselves. */
  private void addPlacesAround(Value operand, IntArrayList places) {
    int first = countWhile(value -> Values.COMPARATOR.compare(value, operand) < 0);
    places.addAll(first - 1, first, first + 1, first + 2, first + 3);
  }

  /** The codes from the first turn up to the second, from the third up to the fourth, and so on. */
  private static IntPredicate inRanges(int[] turns) {
    if (turns.length > 2) {
      return code -> {
        int at = Arrays.binarySearch(turns, code);
        return (at < 0 ? ~at : at + 1) % 2 == 1;
      };
    }
    int from = turns.length > 0 ? turns[0] : Integer.MAX_VALUE;
    int to = turns.length > 1 ? turns[1] : Integer.MAX_VALUE;
    return code -> code >= from & code < to;
  }

  private int countWhile(Predicate<Value> early) {
    int low = 0;
    for (int high = sorted.length; low < high; ) {
      int middle = low + high >>> 1;
      if (early.test(sorted[middle])) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
