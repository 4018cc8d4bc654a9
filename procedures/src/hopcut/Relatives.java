package hopcut;

import java.util.NoSuchElementException;
import java.util.PrimitiveIterator;
import org.eclipse.collections.impl.list.mutable.primitive.LongArrayList;

/**
 * Descendants or ancestors, read a little ahead of the caller.
 *
 * <p>If the graph changes under a walk over the shortcuts, that walk is finished at once, since the
 * caller may be deleting the very nodes that lead to the rest. A walk over the live edges then adds
 * whatever others' deletions hid.
 */
final class Relatives implements PrimitiveIterator.OfLong {
  private static final int LARGEST_CHUNK = 8192;

  private final Call call;
  private final long[] starts;
  private final boolean along;
  private final Options options;
  private final int[] labels;
  private final NodeSet delivered = new NodeSet();
  private final LongArrayList chunk = new LongArrayList();
  private Walk walk;
  private int chunkSize = 64;
  private int position;
  private boolean ended;

  Relatives(Call call, long[] starts, boolean along, Options options) {
    this.call = call;
    this.starts = starts;
    this.along = along;
    this.options = options;
    labels = options.labels() == null ? null : call.store.labelIds(options.labels());
    // Other shortcuts are more than the edges they skip, so listing through them is slower.
    boolean byHubs = call.entry().walk == 0 && !options.limitsPaths() && call.fresh();
    walk = byHubs ? new HubWalk(call.store, call.entry(), starts, along) : liveWalk();
  }

  private Walk liveWalk() {
    return new LiveWalk(starts, along ? call.live().forward : call.live().backward, options);
  }

  @Override
  public boolean hasNext() {
    while (position == chunk.size() && !ended) {
      Entry entry = call.entry();
      chunk.clear();
      position = 0;
      read(chunkSize);
      chunkSize = Math.min(LARGEST_CHUNK, 4 * chunkSize);
      if (walk instanceof HubWalk && !call.unchanged()) {
        read(Integer.MAX_VALUE);
        call.unchanged();
        if (!call.keepsShortcutsOf(entry)) {
          chunk.clear();
        }
        walk = liveWalk();
        ended = false;
      }
      if (!ended) {
        chunk.each(delivered::add);
      }
    }
    return position < chunk.size();
  }

  private void read(int steps) {
    boolean resumed = walk instanceof LiveWalk;
    for (int step = 0; step < steps && !ended; step++) {
      long node = walk.next();
      ended = node == Store.END;
      if (!ended
          && !(resumed && delivered.contains(node))
          && (labels == null || call.store.hasAnyLabel(node, labels))) {
        chunk.add(node);
      }
    }
  }

  @Override
  public long nextLong() {
    if (!hasNext()) {
      throw new NoSuchElementException();
    }
    return chunk.get(position++);
  }

  LongArrayList toList() {
    LongArrayList nodes = new LongArrayList();
    while (hasNext()) {
      nodes.add(nextLong());
    }
    return nodes;
  }
}
