package hopcut.image;

/** The relationships of one node after another, each once. */
public interface Relationships {
  interface Sink {
    /** `weight` is 1 if none was asked for, and NaN if the relationship has no such number. */
    void accept(int other, long relationship, double weight);
  }

  void forEach(int node, Sink sink);
}
