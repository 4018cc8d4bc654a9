package hopcut.image;

import java.util.Arrays;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;

/** Numbers from `first` on for nodes that have no other. One thread adds, and any may read. */
final class ExtraNodes {
  static final int BYTES_EACH = 100;

  private final int first;
  private final Map<Long, Integer> numbers = new ConcurrentHashMap<>();
  private volatile long[] ids = {};

  ExtraNodes(int first) {
    this.first = first;
  }

  /** -1 if it has none. */
  int find(long id) {
    return numbers.getOrDefault(id, -1);
  }

  int number(long id) {
    int node = find(id);
    if (node < 0) {
      node = end();
      if (node - first == ids.length) {
        ids = Arrays.copyOf(ids, 2 * ids.length + 2);
      }
      ids[node - first] = id;
      numbers.put(id, node);
    }
    return node;
  }

  long id(int node) {
    return ids[node - first];
  }

  int end() {
    return first + numbers.size();
  }
}
