package hopcut.search;

import hopcut.image.Landmarks;
import hopcut.image.Verdict;

/** Judges pairs of the graph that it was made for, with little or no search. */
interface Oracle {
  Verdict judge(int source, int target);

  /** For the nodes that this one may reach if `along`, and else for those that may reach it. */
  Guide guide(int node, boolean along);

  /** About the steps that a guide takes for a verdict. */
  int cost();

  record OfLandmarks(Landmarks landmarks) implements Oracle {
    @Override
    public Verdict judge(int source, int target) {
      return landmarks.judge(source, target);
    }

    @Override
    public Guide guide(int node, boolean along) {
      return along ? other -> landmarks.judge(node, other) : other -> landmarks.judge(other, node);
    }

    @Override
    public int cost() {
      return 2;
    }
  }
}
