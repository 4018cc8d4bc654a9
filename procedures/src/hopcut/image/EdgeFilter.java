package hopcut.image;

import hopcut.neo4j.Condition;
import hopcut.neo4j.LinkReader.Link;
import java.util.ArrayList;
import java.util.List;
import java.util.function.IntPredicate;

/** A question's conditions on relationships, answered from an image's columns. */
final class EdgeFilter {
  /** `guard` tests the type, for a condition that is for one type of several. */
  private record Check(
      Condition condition, int place, Column column, IntPredicate byCode, Check guard) {
    IntPredicate byPosition(boolean along) {
      PackedLongs codes = column.codes(along);
      IntPredicate own = at -> byCode.test((int) codes.get(at));
      return guard == null ? own : guard.byPosition(along).negate().or(own);
    }

    boolean passes(Link link) {
      return guard != null && !guard.passes(link) || condition.holds(link.values().get(place));
    }
  }

  private final List<Check> checks = new ArrayList<>();

  private EdgeFilter() {}

  /** Null if there is nothing to test. The image must have a column for each condition. */
  static EdgeFilter of(Image image, List<Condition> conditions) {
    EdgeFilter filter = new EdgeFilter();
    for (Condition condition : conditions) {
      if (!condition.alwaysHolds()) {
        filter.checks.add(check(image, condition));
      }
    }
    return filter.checks.isEmpty() ? null : filter;
  }

  private static Check check(Image image, Condition condition) {
    int place = image.entry.columns.indexOf(condition.property());
    if (place < 0) {
      // An index over one type keeps no column of types.
      return null;
    }
    Column column = image.columns[place];
    Check guard =
        condition.type() == null ? null : check(image, Condition.typeIn(List.of(condition.type())));
    return new Check(condition, place, column, column.table.test(condition), guard);
  }

  /** Whether the edge at a position in the image's rows passes. */
  IntPredicate byPosition(boolean along) {
    IntPredicate all = checks.get(0).byPosition(along);
    for (int at = 1; at < checks.size(); at++) {
      all = all.and(checks.get(at).byPosition(along));
    }
    return all;
  }

  boolean passes(Link link) {
    for (Check check : checks) {
      if (!check.passes(link)) {
        return false;
      }
    }
    return true;
  }
}
