package hopcut.search;

import hopcut.image.NodeList;

/**
 * Lists the nodes that some starts reach, each once. Unless it was asked to list the starts, one is
 * listed only if another reaches it.
 */
public interface Walk {
  /** Adds about `wanted` more nodes to the list, and tells whether there may be others. */
  boolean list(NodeList found, int wanted);
}
