package hopcut.search;

import hopcut.image.Landmarks;
import hopcut.image.NodeList;
import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.function.IntToLongFunction;

/**
 * The reachable pairs between two lists, for one node of the shorter list after another. Each has a
 * {@link PairsOfNode}, until those prove slower than a sweep of the whole graph for 64 at a time.
 */
public final class Pairs {
  /** A sweep reads in order, and a search all over memory. */
  private static final int SWEEP_STEPS_PER_STEP = 2;

  /** Races say too little before they have cost this share of a sweep. */
  private static final int TRIAL_ONE_IN = 16;

  private final Meter meter;
  private final Landmarks landmarks;
  private final PairsOfNode race;
  private final int[] nodes;
  private final int[] others;
  private final boolean along;

  private int races;
  private long raceSteps;

  /** For each of the others, a bit for each node of the latest sweep that it is paired with. */
  private long[] swept;

  private int sweptFrom;
  private int sweptTo;

  /** `along` says that `others` are the targets. */
  public Pairs(Reachability reach, int[] nodes, int[] others, boolean along) {
    this.nodes = nodes;
    this.others = others;
    this.along = along;
    meter = reach.graph.meter();
    landmarks = reach.exactLandmarks();
    race = new PairsOfNode(reach, others, along);
  }

  /** Sets `found` to the others that are paired with the node at this place. Places must rise. */
  public void partnersOf(int place, NodeList found) {
    found.clear();
    int batch = Math.min(Long.SIZE, nodes.length - place);
    if (place >= sweptTo && sweepPays(batch)) {
      sweep(place, place + batch);
    }
    if (place < sweptTo) {
      meter.spend(others.length);
      for (int at = 0; at < others.length; at++) {
        if ((swept[at] >>> place - sweptFrom & 1) != 0 || others[at] == nodes[place]) {
          found.add(others[at]);
        }
      }
    } else {
      long start = meter.spent();
      race.run(nodes[place], found);
      raceSteps += meter.spent() - start;
      races++;
    }
  }

  private boolean sweepPays(int batch) {
    if (landmarks == null) {
      return false;
    }
    long cost = landmarks.sweepCost() / SWEEP_STEPS_PER_STEP + (long) batch * others.length;
    return raceSteps > cost / TRIAL_ONE_IN && raceSteps / races * batch > cost;
  }

  private void sweep(int from, int to) {
    if (swept == null) {
      meter.hold((long) Long.BYTES * others.length);
      swept = new long[others.length];
    }
    long held = meter.held();
    IntToLongFunction bits = landmarks.sweep(Arrays.copyOfRange(nodes, from, to), along, meter);
    Arrays.setAll(swept, at -> bits.applyAsLong(others[at]));
    meter.releaseTo(held);
    sweptFrom = from;
    sweptTo = to;
  }
}
