package hopcut.neo4j;

import java.util.List;
import java.util.function.BiConsumer;
import org.neo4j.internal.kernel.api.PropertyCursor;
import org.neo4j.storageengine.api.PropertySelection;

/** Tests stored nodes or relationships against conditions. */
final class Matcher {
  private static final int ANY_TYPE = Integer.MIN_VALUE;

  private record Test(Condition condition, int type, PropertySelection property) {}

  private final Store store;
  private final Test[] tests;

  private Matcher(Store store, List<Condition> conditions) {
    this.store = store;
    tests = new Test[conditions.size()];
    for (int at = 0; at < tests.length; at++) {
      Condition condition = conditions.get(at);
      String type = condition.type();
      int id = type == null ? ANY_TYPE : store.kernel.tokenRead().relationshipType(type);
      tests[at] = new Test(condition, id, store.selection(condition.property()));
    }
  }

  /** Null if there is no condition. */
  static Matcher of(Store store, List<Condition> conditions) {
    List<Condition> tested = conditions.stream().filter(each -> !each.alwaysHolds()).toList();
    return tested.isEmpty() ? null : new Matcher(store, tested);
  }

  /** `reader` opens the properties of an entity of this type. */
  boolean passes(int type, BiConsumer<PropertyCursor, PropertySelection> reader) {
    for (Test test : tests) {
      if ((test.type == ANY_TYPE || test.type == type)
          && !test.condition.holds(store.property(reader, test.property))) {
        return false;
      }
    }
    return true;
  }
}
