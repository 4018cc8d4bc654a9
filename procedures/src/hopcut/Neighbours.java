package hopcut;

import org.eclipse.collections.api.map.primitive.LongObjectMap;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/** A reusable cursor over the neighbours of one node. */
interface Neighbours {
  void open(long node);

  /** The next neighbour, or {@link Store#END}. One may come more than once. */
  long next();

  /** These neighbours, and then the other cursor's. */
  default Neighbours and(Neighbours second) {
    Neighbours first = this;
    return new Neighbours() {
      @Override
      public void open(long node) {
        first.open(node);
        second.open(node);
      }

      @Override
      public long next() {
        long neighbour = first.next();
        return neighbour != Store.END ? neighbour : second.next();
      }
    };
  }

  static Neighbours of(LongObjectMap<LongArrayList> lists) {
    return new Neighbours() {
      private LongArrayList list;
      private int position;

      @Override
      public void open(long node) {
        list = lists.get(node);
        position = 0;
      }

      @Override
      public long next() {
        return list != null && position < list.size() ? list.get(position++) : Store.END;
      }
    };
  }
}
