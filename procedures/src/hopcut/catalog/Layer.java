package hopcut.catalog;

/** The kinds of shortcut. Mode hub has UP and DOWN, and the other modes have HOP. */
public enum Layer {
  UP(1),
  DOWN(3),
  HOP(1);

  /** How often a shortcut counts in the fingerprint. */
  public final long weight;

  Layer(long weight) {
    this.weight = weight;
  }
}
