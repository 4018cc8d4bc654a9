package hopcut.api;

import hopcut.neo4j.Store;
import hopcut.search.Way;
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
  private final Way way;
  private List<Node> nodes;
  private List<Relationship> relationships;

  FoundPath(Store store, Way way) {
    this.store = store;
    this.way = way;
  }

  private void spellOut() {
    Node[] passed = new Node[way.hops + 1];
    Relationship[] taken = new Relationship[way.hops];
    for (Way step = way; step != null; step = step.before) {
      passed[step.hops] = store.node(step.node);
      if (step.hops > 0) {
        taken[step.hops - 1] = store.relationship(step.relationship);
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
    return nodes().get(0);
  }

  @Override
  public Node endNode() {
    return store.node(way.node);
  }

  @Override
  public Relationship lastRelationship() {
    return length() == 0 ? null : store.relationship(way.relationship);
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
    return way.hops;
  }

  @Override
  public Iterator<Entity> iterator() {
    List<Entity> entities = new ArrayList<>(List.of(startNode()));
    for (int at = 0; at < length(); at++) {
      entities.add(relationships.get(at));
      entities.add(nodes.get(at + 1));
    }
    return entities.iterator();
  }

  private static <T> List<T> reversed(List<T> items) {
    List<T> copy = new ArrayList<>(items);
    Collections.reverse(copy);
    return copy;
  }
}
