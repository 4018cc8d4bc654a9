package hopcut;

import java.util.Spliterators;
import java.util.function.Consumer;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;
import org.neo4j.graphdb.Node;

/** The reachable pairs among sources and targets, computed in parts of bounded size. */
final class Pairs extends Spliterators.AbstractSpliterator<Node[]> {
  private final Call call;
  private final long[] sources;
  private final long[] targets;
  private final LongArrayList part = new LongArrayList();
  private int position;
  private int nextSource;

  Pairs(Call call, long[] sources, long[] targets) {
    super(Long.MAX_VALUE, 0);
    this.call = call;
    this.sources = sources;
    this.targets = targets;
  }

  @Override
  public boolean tryAdvance(Consumer<? super Node[]> row) {
    while (position == part.size()) {
      if (nextSource == sources.length || targets.length == 0) {
        return false;
      }
      position = 0;
      nextSource =
          call.answer(
              reach -> {
                part.clear();
                return reach.pairs(sources, nextSource, targets, part);
              });
    }
    row.accept(
        new Node[] {call.store.node(part.get(position++)), call.store.node(part.get(position++))});
    return true;
  }
}
