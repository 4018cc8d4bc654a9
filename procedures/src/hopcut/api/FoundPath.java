package hopcut.api;

import hopcut.image.Graph;
import hopcut.neo4j.Store;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Iterator;
import java.util.List;
import org.neo4j.graphdb.Entity;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Relationship;

/** A path to return. Neo4j's own class for this is not in the same place in every release. */
record FoundPath(List<Node> nodes, List<Relationship> relationships) implements Path {
  /** One of its relationships was deleted after the search had passed it. */
  static final FoundPath BROKEN = new FoundPath(List.of(), List.of());

  static FoundPath along(Store store, Graph graph, int[] nodes) {
    store.meter.hold(128L * nodes.length);
    FoundPath path = new FoundPath(new ArrayList<>(nodes.length), new ArrayList<>(nodes.length));
    path.nodes.add(store.node(graph.id(nodes[0])));
    for (int at = 1; at < nodes.length; at++) {
      long relationship = graph.relationship(nodes[at - 1], nodes[at]);
      if (relationship == Store.END) {
        return BROKEN;
      }
      path.relationships.add(store.relationship(relationship));
      path.nodes.add(store.node(graph.id(nodes[at])));
    }
    return path;
  }

  @Override
  public Node startNode() {
    return nodes.get(0);
  }

  @Override
  public Node endNode() {
    return nodes.get(length());
  }

  @Override
  public Relationship lastRelationship() {
    return length() == 0 ? null : relationships.get(length() - 1);
  }

  @Override
  public Iterable<Relationship> reverseRelationships() {
    return reversed(relationships);
  }

  @Override
  public Iterable<Node> reverseNodes() {
    return reversed(nodes);
  }

  @Override
  public int length() {
    return relationships.size();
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
