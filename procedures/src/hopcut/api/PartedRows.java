package hopcut.api;

import hopcut.image.NodeList;
import hopcut.search.IndexReader;
import java.util.Spliterators;
import java.util.function.Consumer;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;

/** A procedure's rows, made from node numbers that are found a part at a time. */
abstract class PartedRows<T> extends Spliterators.AbstractSpliterator<T> {
  protected final IndexReader reader;
  protected final NodeList part;
  protected int position;
  private boolean more = true;

  PartedRows(IndexReader reader) {
    super(Long.MAX_VALUE, 0);
    this.reader = reader;
    part = new NodeList(reader.store.meter);
  }

  /** Adds to the empty part, and tells whether another may follow. */
  protected abstract boolean fill();

  /** The row at the position, which it moves on. Null if it is left out. */
  protected abstract T take();

  private void nextPart() {
    part.clear();
    position = 0;
    more = fill();
  }

  @Override
  public boolean tryAdvance(Consumer<? super T> action) {
    while (position < part.size() || more) {
      if (position == part.size()) {
        nextPart();
        continue;
      }
      T row = take();
      if (row != null) {
        action.accept(row);
        return true;
      }
    }
    return false;
  }

  /** The reader stays open until Neo4j closes the stream. */
  Stream<T> stream() {
    try {
      nextPart();
      return StreamSupport.stream(this, false).onClose(reader::close);
    } catch (RuntimeException error) {
      reader.close();
      throw error;
    }
  }
}
