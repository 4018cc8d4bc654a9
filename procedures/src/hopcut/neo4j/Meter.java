package hopcut.neo4j;

import java.util.function.Supplier;
import org.neo4j.memory.EmptyMemoryTracker;
import org.neo4j.memory.MemoryLimitExceededException;
import org.neo4j.memory.MemoryTracker;

/** Counts the steps and the memory of one piece of work, so that it can be stopped or refused. */
public final class Meter {
  private static final int STEPS_PER_CHECK = 1 << 14;

  /** Neo4j is told in units of this, so that a small call tells it nothing. */
  private static final int BYTES_PER_CHARGE = 1 << 16;

  private static final class OverBudget extends RuntimeException {
    private static final long serialVersionUID = 1;

    OverBudget() {
      super(null, null, false, false);
    }
  }

  private final Runnable check;
  private final MemoryTracker memory;
  private long steps;
  private long nextCheck = STEPS_PER_CHECK;
  private long limit = Long.MAX_VALUE;
  private long held;
  private long charged;

  Meter(Runnable check, MemoryTracker memory) {
    this.check = check;
    this.memory = memory == null ? EmptyMemoryTracker.INSTANCE : memory;
  }

  /** For work that nobody pays for. `check` ends it by throwing. */
  public static Meter checkedBy(Runnable check) {
    return new Meter(check, null);
  }

  /** A step is about one read of an array. */
  public void spend(int more) {
    steps += more;
    if (steps > nextCheck) {
      if (steps > limit) {
        throw new OverBudget();
      }
      nextCheck = Math.min(limit, steps + STEPS_PER_CHECK);
      check();
    }
  }

  /** The result of optional work, or null if it takes more steps or memory than there are. */
  public <T> T attempt(long budget, Supplier<T> work) {
    long earlier = held;
    long outer = limit;
    limit = steps + Math.min(budget, outer - steps);
    nextCheck = Math.min(nextCheck, limit);
    try {
      return work.get();
    } catch (OverBudget | MemoryLimitExceededException givenUp) {
      releaseTo(earlier);
      return null;
    } finally {
      limit = outer;
    }
  }

  public long spent() {
    return steps;
  }

  /** Throws if the work was killed or has timed out. */
  public void check() {
    check.run();
  }

  /** Call it before allocating. It throws past the transaction's limit on memory. */
  public void hold(long bytes) {
    held += bytes;
    if (held > charged + BYTES_PER_CHARGE) {
      memory.allocateHeap(held - charged);
      charged = held;
    }
  }

  public long held() {
    return held;
  }

  /** Says that all allocated since {@link #held} gave `earlier` is garbage. */
  public void releaseTo(long earlier) {
    held = earlier;
    if (charged > held) {
      memory.releaseHeap(charged - held);
      charged = held;
    }
  }
}
