package hopcut.api;

import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.neo4j.graphdb.Node;
import org.neo4j.graphdb.Path;
import org.neo4j.graphdb.Transaction;
import org.neo4j.procedure.Context;
import org.neo4j.procedure.Description;
import org.neo4j.procedure.Mode;
import org.neo4j.procedure.Name;
import org.neo4j.procedure.NotThreadSafe;
import org.neo4j.procedure.Procedure;
import org.neo4j.procedure.UserFunction;

/**
 * The public Cypher interface. All of it keeps off the parallel runtime, whose cursors differ.
 *
 * <p>The planner cannot know what a procedure reads. `eager` has it keep the writes of the same
 * query apart from the call, as it does for a pattern, and costs a query that only reads nothing.
 */
public class Procedures {
  public record NodeRow(Node node) {}

  public record PairRow(Node source, Node target) {}

  public record PathRow(Path path) {}

  public record NodePathRow(Node node, long hops, Path path) {}

  public record CycleRow(List<Node> nodes) {}

  public record JobRow(String name, String job, String progress, boolean workerAlive) {}

  public record IndexRow(
      String name,
      String state,
      String reason,
      String mode,
      long hops,
      long nodes,
      long edges,
      long shortcuts,
      long pending,
      String job,
      String progress,
      String error,
      boolean workerAlive) {}

  public record StatsRow(String name, long imageBytes, long fromImage, long fromStore, long live) {}

  public record DefinitionRow(
      String name,
      List<String> types,
      List<String> labels,
      Map<String, Object> where,
      Map<String, Object> whereByType,
      List<String> track,
      Object key,
      boolean acyclic,
      String store) {}

  @Context public Transaction tx;

  @UserFunction("hopcut.version")
  @Description("The version of the hopcut plugin.")
  public String version() {
    return Procedures.class.getPackage().getImplementationVersion();
  }

  @NotThreadSafe
  @UserFunction("hopcut.reaches")
  @Description("Whether a path leads from source to target.")
  public Boolean reaches(
      @Name("index") String index,
      @Name("source") Node source,
      @Name("target") Node target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return PairQuestions.reaches(tx, index, source, target, config);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.path", mode = Mode.READ, eager = true)
  @Description("A shortest path over the original relationships, or a cheapest one by a weight.")
  public Stream<PathRow> path(
      @Name("index") String index,
      @Name("source") Node source,
      @Name("target") Node target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return PairQuestions.path(tx, index, source, target, config);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.descendants", mode = Mode.READ, eager = true)
  @Description("Nodes that a node, or any of a list, reaches.")
  public Stream<NodeRow> descendants(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.relatives(tx, index, nodes, config, true);
  }

  @NotThreadSafe
  @UserFunction("hopcut.countDescendants")
  @Description("How many rows hopcut.descendants would give.")
  public Long countDescendants(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.countRelatives(tx, index, nodes, config, true);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.ancestors", mode = Mode.READ, eager = true)
  @Description("Nodes that reach a node, or any of a list.")
  public Stream<NodeRow> ancestors(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.relatives(tx, index, nodes, config, false);
  }

  @NotThreadSafe
  @UserFunction("hopcut.countAncestors")
  @Description("How many rows hopcut.ancestors would give.")
  public Long countAncestors(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.countRelatives(tx, index, nodes, config, false);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.pairs", mode = Mode.READ, eager = true)
  @Description("Which of the sources reach which of the targets.")
  public Stream<PairRow> pairs(
      @Name("index") String index,
      @Name("sources") Object sources,
      @Name("targets") Object targets,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.pairs(tx, index, sources, targets, config);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.between", mode = Mode.READ, eager = true)
  @Description("Nodes on a path from one of the sources to one of the targets, the ends included.")
  public Stream<NodeRow> between(
      @Name("index") String index,
      @Name("sources") Object sources,
      @Name("targets") Object targets,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.between(tx, index, sources, targets, config);
  }

  @NotThreadSafe
  @UserFunction("hopcut.distance")
  @Description("The fewest original relationships from source to target, or null.")
  public Long distance(
      @Name("index") String index,
      @Name("source") Node source,
      @Name("target") Node target,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return PairQuestions.distance(tx, index, source, target, config);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.descendantPaths", mode = Mode.READ, eager = true)
  @Description("Each descendant, nearest first, with a shortest path to it.")
  public Stream<NodePathRow> descendantPaths(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.paths(tx, index, nodes, config, true);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.ancestorPaths", mode = Mode.READ, eager = true)
  @Description("Each ancestor, nearest first, with a shortest path back to it.")
  public Stream<NodePathRow> ancestorPaths(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.paths(tx, index, nodes, config, false);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.commonAncestors", mode = Mode.READ, eager = true)
  @Description("Ancestors of every one of the nodes.")
  public Stream<NodeRow> commonAncestors(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.common(tx, index, nodes, config, false);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.commonDescendants", mode = Mode.READ, eager = true)
  @Description("Descendants of every one of the nodes.")
  public Stream<NodeRow> commonDescendants(
      @Name("index") String index,
      @Name("nodes") Object nodes,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.common(tx, index, nodes, config, true);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.cycles", mode = Mode.READ, eager = true)
  @Description("Each group of nodes that all reach each other, largest first.")
  public Stream<CycleRow> cycles(
      @Name("index") String index,
      @Name(value = "config", defaultValue = "{}") Map<String, Object> config) {
    return Questions.cycles(tx, index, config);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.list", mode = Mode.READ)
  @Description("Every index with its state, and the progress or error of its job.")
  public Stream<IndexRow> list() {
    return Status.list(tx);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.stats", mode = Mode.READ)
  @Description("For each index, the memory of its image and the calls answered each way.")
  public Stream<StatsRow> stats() {
    return Status.stats(tx);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.definitions", mode = Mode.READ)
  @Description(
      "For each index, the types, labels and conditions that it covers, as hopcut.build takes"
          + " them.")
  public Stream<DefinitionRow> definitions() {
    return Status.definitions(tx);
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.build", mode = Mode.WRITE)
  @Description("Queues a build for a `hopcut watch` worker. config needs types.")
  public Stream<JobRow> build(
      @Name("index") String index, @Name("config") Map<String, Object> config) {
    return Stream.of(JobRequests.build(tx, index, config));
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.refresh", mode = Mode.WRITE)
  @Description("Queues a refresh for a `hopcut watch` worker.")
  public Stream<JobRow> refresh(@Name("index") String index) {
    return Stream.of(JobRequests.queue(tx, index, "refresh", Map.of()));
  }

  @NotThreadSafe
  @Procedure(name = "hopcut.drop", mode = Mode.WRITE)
  @Description("Queues a drop for a `hopcut watch` worker.")
  public Stream<JobRow> drop(@Name("index") String index) {
    return Stream.of(JobRequests.queue(tx, index, "drop", Map.of()));
  }
}
