package hopcut.neo4j;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.Test;
import org.neo4j.values.storable.Values;

class ConditionTest {
  private static final List<Object> VALUES =
      List.of(
          0.0,
          -0.0,
          0L,
          1L,
          1.0,
          1.5,
          -3L,
          Double.NaN,
          Double.POSITIVE_INFINITY,
          Double.NEGATIVE_INFINITY,
          Long.MAX_VALUE,
          Long.MAX_VALUE - 1,
          Long.MIN_VALUE,
          0x1p63,
          -0x1p63,
          1L << 53,
          (1L << 53) + 1,
          0x1p53,
          "",
          "a",
          "ab",
          "b",
          true,
          false,
          java.time.LocalDate.of(2020, 1, 31),
          new long[] {1, 2},
          new String[] {"a"});

  private static boolean holds(String operator, Object operand, Object value) {
    return Condition.of(null, "p", Map.of(operator, List.of(operand)), false).holds(value);
  }

  @Test
  void comparesAsCypherDoes() {
    assertTrue(holds("eq", 1L, 1.0));
    assertTrue(holds("eq", 0L, -0.0));
    assertFalse(holds("eq", Double.NaN, Double.NaN));
    assertFalse(holds("gt", 1L, "b"));
    assertFalse(holds("ne", 1L, null));
    assertTrue(holds("startsWith", "a", "ab"));
    assertTrue(holds("has", 2L, new long[] {1, 2}));
  }

  @Test
  void aTrackedValuePassesExactlyIfTheStoredOneDoes() {
    Random random = new Random(0);
    for (int round = 0; round < 100; round++) {
      List<Object> stored = new ArrayList<>(VALUES);
      Collections.shuffle(stored, random);
      stored = stored.subList(0, 1 + random.nextInt(stored.size()));
      ValueTable table = new ValueTable();
      int[] numbers = stored.stream().mapToInt(value -> table.add(Values.of(value))).toArray();
      int[] codes = table.sort();
      for (String operator : Condition.OPERATORS) {
        for (Object operand : operator.equals("startsWith") ? List.<Object>of("", "a") : VALUES) {
          Condition condition =
              Condition.of(null, "p", Map.of(operator, List.of(operand)), random.nextBoolean());
          IntPredicate byCode = table.test(condition);
          assertEquals(condition.orMissing(), byCode.test(0));
          for (int at = 0; at < numbers.length; at++) {
            assertEquals(
                condition.holds(stored.get(at)),
                byCode.test(codes[numbers[at]]),
                stored.get(at) + " " + operator + " " + operand);
          }
        }
      }
    }
  }
}
