package hopcut.search;

import hopcut.image.Verdict;

/** What is known of the pairs between one node and any other, in one direction. */
interface Guide {
  Verdict judge(int other);
}
