package hopcut.api;

import hopcut.neo4j.Meter;
import hopcut.search.IndexReader;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntFunction;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.neo4j.graphdb.Transaction;

/** A procedure's rows, each made from its number when it is read. */
final class NumberedRows<T> extends Spliterators.AbstractSpliterator<T> {
  private final int count;
  private final IntFunction<T> row;
  private final Meter meter;
  private int next;

  /** `row` is given rising numbers, and gives null for one that is left out. */
  NumberedRows(int count, IntFunction<T> row, Meter meter) {
    super(count, 0);
    this.count = count;
    this.row = row;
    this.meter = meter;
  }

  /** The reader stays open, and its memory charged, until Neo4j closes the stream. */
  static <T> Stream<T> stream(
      Transaction tx,
      String index,
      Options options,
      Function<IndexReader, NumberedRows<T>> question) {
    if (index == null) {
      return Stream.empty();
    }
    IndexReader reader = new IndexReader(tx, index, options.filters);
    try {
      return StreamSupport.stream(question.apply(reader), false).onClose(reader::close);
    } catch (RuntimeException error) {
      reader.close();
      throw error;
    }
  }

  @Override
  public boolean tryAdvance(Consumer<? super T> action) {
    while (next < count) {
      meter.spend(4);
      T made = row.apply(next++);
      if (made != null) {
        action.accept(made);
        return true;
      }
    }
    return false;
  }
}
