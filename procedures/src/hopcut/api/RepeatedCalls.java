package hopcut.api;

import hopcut.neo4j.TransactionLocal;
import hopcut.search.AnswerTable;
import hopcut.search.IndexReader;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.neo4j.graphdb.Transaction;

/**
 * Notices the calls of one transaction that differ only in one node, as when a query asks once for
 * each row. Once they have cost about as much as answering for all nodes would, it does that and
 * keeps the table. An attempt that turns out dearer is given up, and made again after more calls.
 */
final class RepeatedCalls {
  private static final TransactionLocal<RepeatedCalls> OF_TRANSACTION =
      new TransactionLocal<>(RepeatedCalls::new);
  private static final int MOST_SERIES = 8;
  private static final int MOST_TABLES = 16;

  /** For all tables together, unless the newest alone takes more. */
  private static final int MOST_BYTES = 16 << 20;

  private static final int TALLIES = 64;

  /** What a call costs beside the steps of its search. */
  private static final int STEPS_PER_CALL = 96;

  private static final long FIRST_ATTEMPT = 16 * STEPS_PER_CALL;
  private static final int WAIT_AFTER_FAILURE = 3;

  /** `end` is the id of the node that the calls share, and `along` says that it is their source. */
  record Kept(Series series, long end, boolean along, AnswerTable table) {}

  /** The steps of the calls that shared one end. */
  private static final class Tally {
    long end;
    long spent;
    long due;
  }

  private final TransactionLocal.Owner owner;
  private final Series[] series = new Series[MOST_SERIES];
  private final List<Kept> tables = new ArrayList<>();
  private int made;

  private RepeatedCalls(TransactionLocal.Owner owner) {
    this.owner = owner;
  }

  /** `question` tells this question from the others. It throws if the options are wrong. */
  static Series series(
      Transaction tx,
      Object question,
      String index,
      Map<String, Object> config,
      List<Option<?>> allowed) {
    return OF_TRANSACTION
        .get(tx)
        .find(question, index, config == null ? Map.of() : config, allowed);
  }

  private Series find(
      Object question, String index, Map<String, Object> config, List<Option<?>> allowed) {
    for (int age = 1; age <= Math.min(made, MOST_SERIES); age++) {
      Series known = series[(made - age) % MOST_SERIES];
      if (known.question == question && known.index.equals(index) && known.config.equals(config)) {
        return known;
      }
    }
    Series added = new Series(question, index, config, Options.of(config, allowed));
    series[made % MOST_SERIES] = added;
    made = made < 2 * MOST_SERIES ? made + 1 : MOST_SERIES + 1;
    return added;
  }

  private void drop(int place) {
    owner.meter.releaseTo(owner.meter.held() - tables.remove(place).table.bytes());
  }

  /** Calls with the same question, index and options. */
  final class Series {
    final Options options;
    private final Object question;
    private final String index;
    private final Map<String, Object> config;
    private Tally[] tallies;
    private boolean repeated;

    private Series(Object question, String index, Map<String, Object> config, Options options) {
      this.question = question;
      this.index = index;
      this.config = config;
      this.options = options;
    }

    IndexReader reader(Transaction tx) {
      return new IndexReader(tx, index, options.filters);
    }

    /** A table from one of these ends that still holds, or null. */
    Kept kept(Transaction tx, long source, long target) {
      for (int at = tables.size() - 1; at >= 0; at--) {
        Kept kept = tables.get(at);
        if (kept.series == this && kept.end == (kept.along ? source : target)) {
          if (kept.table.holdsFor(tx)) {
            return kept;
          }
          drop(at);
        }
      }
      return null;
    }

    /**
     * Counts a call's steps for one of its ends, and tells whether a table from there is due. That
     * is never before the calls have taken `least` steps.
     */
    boolean isDue(long end, boolean along, long steps, long least) {
      if (!repeated) {
        repeated = true;
        return false;
      }
      Tally tally = tally(end, along);
      if (tally.end != end || tally.spent == 0) {
        tally.end = end;
        tally.spent = 0;
        tally.due = Math.max(FIRST_ATTEMPT, least);
      }
      // One dear call says nothing of how many more will come.
      tally.spent += STEPS_PER_CALL + (tally.spent == 0 ? 0 : steps);
      return tally.spent >= tally.due;
    }

    private Tally tally(long end, boolean along) {
      tallies = tallies == null ? new Tally[2 * TALLIES] : tallies;
      int at = Math.floorMod(end, TALLIES) + (along ? TALLIES : 0);
      return tallies[at] == null ? tallies[at] = new Tally() : tallies[at];
    }

    /** Tries to make the table that is due, in as many steps as the calls have taken. */
    void attempt(
        IndexReader reader, long end, boolean along, Function<IndexReader, AnswerTable> work) {
      Tally tally = tally(end, along);
      AnswerTable table = AnswerTable.attempt(reader, tally.spent, owner, work);
      if (table == null) {
        tally.due = WAIT_AFTER_FAILURE * tally.spent;
        return;
      }
      while (tables.size() == MOST_TABLES || !tables.isEmpty() && owner.meter.held() > MOST_BYTES) {
        drop(0);
      }
      tables.add(new Kept(this, end, along, table));
      // If a write outdates it, the next one must be earned anew, and at a higher price.
      tally.due = 2 * tally.spent;
      tally.spent = 1;
    }
  }
}
