package hopcut.neo4j;

import java.lang.reflect.Method;
import java.util.Arrays;

/** Calls the few methods whose names differ between the supported releases of Neo4j. */
final class Releases {
  private Releases() {}

  static Method method(Class<?> owner, String inNeo4j5, String later) {
    return Arrays.stream(owner.getMethods())
        .filter(method -> method.getName().equals(inNeo4j5) || method.getName().equals(later))
        .findAny()
        .orElseThrow(() -> new IllegalStateException("hopcut does not support this Neo4j."));
  }

  static Object call(Method method, Object target, Object... arguments) {
    try {
      return method.invoke(target, arguments);
    } catch (ReflectiveOperationException error) {
      throw new IllegalStateException(error);
    }
  }
}
