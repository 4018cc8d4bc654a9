"""Times pair tests on a server, for the demo and the report."""

import time
from collections.abc import Sequence
from typing import Any, NamedTuple

from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.storage import freshness
from hopcut.store.storage.catalog import Entry

SECONDS_PER_WAY = 3.0


class Timing(NamedTuple):
    answers: list[bool]  # for as many pairs as there was time for
    microseconds: float  # per pair


def time_index(
    connection: Connection, entry: Entry, sources: Sequence[int], targets: Sequence[int]
) -> Timing:
    """Tests pairs of node ids through an index."""
    clauses = "WITH *, hopcut.reaches($name, a, b) AS reaches"
    if not connection.has_jar:
        # For a packed index this is Neo4j's own search, as for any client that has only Cypher.
        clauses = PlainCypher(
            entry, entry.ready and freshness.counts_hold(connection, entry)
        ).reaches()
    return _time(connection, entry.name, clauses, sources, targets)


def time_search(
    connection: Connection, definition: Definition, sources: Sequence[int], targets: Sequence[int]
) -> Timing:
    """Tests them by Neo4j's own shortest-path search, which shortcuts on those nodes slow down."""
    unbuilt = Entry(definition.stored() | {"mode": "hub"}, 0)
    return _time(connection, "", PlainCypher(unbuilt, False).reaches(), sources, targets)


def _time(
    connection: Connection, name: str, clauses: str, sources: Sequence[int], targets: Sequence[int]
) -> Timing:
    query = (
        "UNWIND range(0, size($sources) - 1) AS row MATCH (a) WHERE id(a) = $sources[row] "
        f"MATCH (b) WHERE id(b) = $targets[row] WITH a, b {clauses} RETURN collect(reaches)"
    )

    def run(count: int) -> tuple[Any, float]:
        started = time.perf_counter()
        rows = connection.read(query, name=name, sources=sources[:count], targets=targets[:count])
        return rows[0][0], time.perf_counter() - started

    run(4)  # planning
    count = min(len(sources), max(10, int(10 * SECONDS_PER_WAY / run(10)[1])))
    answers, best = run(count)
    spent = best
    # Again while there is time, since the server compiles hot code as it goes.
    for _ in range(100):
        if spent + best > SECONDS_PER_WAY:
            break
        seconds = run(count)[1]
        best, spent = min(best, seconds), spent + seconds
    return Timing(answers, best / max(1, count) * 1e6)
