package hopcut.neo4j;

import java.lang.reflect.Array;
import java.util.List;
import java.util.stream.IntStream;

/** Neo4j passes a list that was read from a property as an array, and any other as a List. */
public final class Lists {
  private Lists() {}

  /** Null if the value is no list. */
  public static List<?> of(Object value) {
    if (value != null && value.getClass().isArray()) {
      return IntStream.range(0, Array.getLength(value)).mapToObj(i -> Array.get(value, i)).toList();
    }
    return value instanceof List<?> list ? list : null;
  }
}
