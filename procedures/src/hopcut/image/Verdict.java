package hopcut.image;

/** What is known of a pair without searching. */
public enum Verdict {
  NO,
  YES,
  MAYBE
}
