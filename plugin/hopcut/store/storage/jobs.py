"""The `(:HopcutJob)` nodes that Cypher queues, as a worker sees them."""

import json
from dataclasses import dataclass
from typing import Any
from uuid import uuid4

from hopcut.store.conditions import TEMPORAL_KINDS, Operand
from hopcut.store.connection import Connection, Transaction

# A running job whose worker has been silent for this long is taken over.
SILENCE_SECONDS = 15
_OWN = "MATCH (j:HopcutJob {claim: $claim})"


def _with_times(given: dict[str, Any]) -> Any:
    """JSON has no times, so the plugin writes one like {"$date": "2020-01-31"}."""
    kinds = [kind for kind in TEMPORAL_KINDS if given.keys() == {f"${kind}"}]
    return Operand(kinds[0], *given.values()) if kinds else given


@dataclass(frozen=True)
class QueuedJob:
    connection: Connection
    claim: str
    name: str
    action: str
    options_text: str

    @property
    def options(self) -> dict[str, Any]:
        return {
            k: v
            for k, v in json.loads(self.options_text, object_hook=_with_times).items()
            if v is not None
        }

    def _update(self, clauses: str, **parameters: Any) -> None:
        self.connection.write(f"{_OWN} {clauses}", claim=self.claim, **parameters)

    def report(self, progress: str) -> None:
        # Locked before it is tested, so that a late report cannot undo the job's end.
        self._update(
            "SET j.seen = timestamp() WITH j WHERE j.state = 'running' SET j.progress = $progress",
            progress=progress,
        )

    def finish(self) -> None:
        self._update("DELETE j")

    def fail(self, error: str) -> None:
        self._update("SET j.state = 'failed', j.progress = 'failed', j.error = $error", error=error)

    def give_back(self) -> None:
        self._update("SET j.state = 'queued' REMOVE j.claim, j.progress")


def take_next(connection: Connection) -> QueuedJob | None:
    """The oldest job that is first in line for its index and that no live worker holds."""
    free = f"(j.state = 'queued' OR j.seen < timestamp() - {SILENCE_SECONDS * 1000})"
    query = (
        f"MATCH (j:HopcutJob) WHERE j.state <> 'failed' AND {free} AND NOT EXISTS {{ "
        "MATCH (o:HopcutJob) WHERE o.name = j.name AND o.order < j.order AND o.state <> 'failed' } "
        f"WITH j ORDER BY j.order LIMIT 1 SET j.name = j.name WITH j WHERE {free} "
        "SET j.state = 'running', j.claim = $claim, j.seen = timestamp(), j.progress = 'starting' "
        "RETURN j.name, j.action, j.options"
    )

    def work(tx: Transaction) -> QueuedJob | None:
        claim = uuid4().hex
        row = tx.run(query, claim=claim).single()
        if row is None:
            return None
        tx.run("MATCH (j:HopcutJob {name: $name, state: 'failed'}) DELETE j", name=row[0]).consume()
        return QueuedJob(connection, claim, *row)

    return connection.transact(work)


def forget(connection: Connection, name: str | None) -> None:
    """Delete an index's failed jobs, or with no name every job."""
    query = (
        "MATCH (j:HopcutJob) WHERE $name IS NULL OR j.name = $name AND j.state = 'failed' DELETE j"
    )
    connection.write(query, name=name)


def heartbeat(connection: Connection, alive: bool) -> None:
    if connection.has_jar:
        connection.write("CALL hopcut.internal.heartbeat($alive)", alive=alive)


def record_failure(connection: Connection, name: str, action: str, error: str) -> None:
    """Show in `hopcut.list()` why the worker's own refresh failed."""
    connection.write(
        "MATCH (:HopcutIndex {name: $name}) MERGE (j:HopcutJob {name: $name, state: 'failed'}) "
        "SET j.action = $action, j.error = $error, j.progress = 'failed', j.order = 0",
        name=name,
        action=action,
        error=error,
    )
