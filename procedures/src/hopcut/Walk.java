package hopcut;

/**
 * Lists the nodes that some starts reach, each once. A start is listed only if another start
 * reaches it. A node is listed after its own edges were read, so the caller may delete it.
 */
interface Walk {
  /** The next node, or {@link Store#END}. */
  long next();
}
