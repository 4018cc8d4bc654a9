package hopcut.passes;

/** Why a pass over weights has no answer. The caller knows the names of the nodes. */
public final class Refusal extends RuntimeException {
  private static final long serialVersionUID = 1;

  public enum Cause {
    /** The nodes go round it, and the first is also the last. */
    CYCLE,
    /** The same, where cheapest paths would do but for a negative weight. */
    CYCLE_AND_NEGATIVE_WEIGHT,
    /** The one node's value is too large for a float. */
    OVERFLOW
  }

  public final Cause cause;
  public final int[] nodes;

  Refusal(Cause cause, int... nodes) {
    super(cause.name(), null, false, false);
    this.cause = cause;
    this.nodes = nodes;
  }
}
