package hopcut.neo4j;

import org.neo4j.kernel.api.exceptions.Status;

/** Refuses a commit, with the status that Neo4j's own constraints give a client. */
public final class Violation extends RuntimeException implements Status.HasStatus {
  private static final long serialVersionUID = 1;

  public Violation(String message) {
    super(message);
  }

  @Override
  public Status status() {
    return Status.Schema.ConstraintValidationFailed;
  }
}
