package hopcut.api;

import hopcut.neo4j.Store;
import hopcut.search.PathStep;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/**
 * A path to return, spelled out only if it is read. Neo4j's own class for this is not in the same
 * place in every release.
 */
final class FoundPath implements Path {
  private final Store store;
  private final PathStep path;

  /** Whether the steps lead from the path's end to its start. */
  private final boolean backwards;

  private List<Node> nodes;
  private List<Relationship> relationships;

  FoundPath(Store store, PathStep path, boolean backwards) {
    this.store = store;
    this.path = path;
    this.backwards = backwards;
  }

  private void spellOut() {
    Node[] passed = new Node[path.hops + 1];
    Relationship[] taken = new Relationship[path.hops];
    for (PathStep step = path; step != null; step = step.before) {
      passed[backwards ? path.hops - step.hops : step.hops] = store.node(step.node);
      if (step.hops > 0) {
        taken[backwards ? path.hops - step.hops : step.hops - 1] =
            store.relationship(step.relationship);
      }
    }
    nodes = Arrays.asList(passed);
    relationships = Arrays.asList(taken);
  }

  @Override
  public List<Node> nodes() {
    if (nodes == null) {
      spellOut();
    }
    return nodes;
  }

  @Override
  public List<Relationship> relationships() {
    if (relationships == null) {
      spellOut();
    }
    return relationships;
  }

  @Override
  public Node startNode() {
    return backwards ? store.node(path.node) : nodes().get(0);
  }

  @Override
  public Node endNode() {
    return backwards ? nodes().get(length()) : store.node(path.node);
  }

  @Override
  public Relationship lastRelationship() {
    return length() == 0 ? null : relationships().get(length() - 1);
  }

  @Override
  public Iterable<Relationship> reverseRelationships() {
    return reversed(relationships());
  }

  @Override
  public Iterable<Node> reverseNodes() {
    return reversed(nodes());
  }

  @Override
  public int length() {
    return path.hops;
  }

  @Override
  public Iterator<Entity> iterator() {
    List<Entity> entities = new ArrayList<>(List.of(startNode()));
    for (int at = 0; at < length(); at++) {
      entities.add(relationships().get(at));
      entities.add(nodes().get(at + 1));
    }
    return entities.iterator();
  }

  private static <T> List<T> reversed(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.reverse(copy);
    return copy;
  }
}
