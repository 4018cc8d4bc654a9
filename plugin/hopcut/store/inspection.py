"""Probes of a server: its settings, its write access, and the speed of its answers."""

import time
from collections.abc import Sequence
from contextlib import suppress
from fnmatch import fnmatchcase
from typing import Any, NamedTuple

from hopcut.errors import HopcutError
from hopcut.store import catalog
from hopcut.store.catalog import Entry
from hopcut.store.connection import Connection, Transaction
from hopcut.store.definition import Definition
from hopcut.store.plain import Plain

NAMES = [
    f"hopcut.{name}"
    for name in (
        *("version", "reaches", "path", "pairs", "cycles", "list", "build", "refresh", "drop"),
        *("stats", "internal.settle"),
        *("descendants", "ancestors", "countDescendants", "countAncestors"),
        *("commonAncestors", "commonDescendants"),
        *("internal.edges", "internal.watch", "internal.heartbeat", "internal.info"),
    )
]
SECONDS_PER_WAY = 3.0


class _RolledBackError(Exception):
    pass


class Timing(NamedTuple):
    answers: list[bool]  # for as many pairs as there was time for
    microseconds: float  # per pair


def blocked_procedures(connection: Connection) -> list[str]:
    if connection.jar_version is not None:
        listings = (f"SHOW {kind} YIELD name RETURN name" for kind in ("PROCEDURES", "FUNCTIONS"))
        shown = {row[0] for query in listings for row in connection.read(query)}
        return [name for name in NAMES if name not in shown]
    # Only administrators may read settings.
    with suppress(HopcutError):
        query = "SHOW SETTINGS 'dbms.security.procedures.allowlist' YIELD value RETURN value"
        for (value,) in connection.read(query):
            patterns = [pattern.strip() for pattern in value.strip("[]").split(",")]
            return [n for n in NAMES if not any(fnmatchcase(n, pattern) for pattern in patterns)]
    return []


def try_writing(connection: Connection) -> None:
    def work(tx: Transaction) -> None:
        tx.run("CREATE ()").consume()
        raise _RolledBackError

    with suppress(_RolledBackError):
        connection.transact(work)


def time_index(
    connection: Connection, entry: Entry, sources: Sequence[int], targets: Sequence[int]
) -> Timing:
    """Tests pairs of node ids through an index."""
    clauses = "WITH *, hopcut.reaches($name, a, b) AS reaches"
    if not connection.has_jar:
        clauses = Plain(entry, entry.ready and catalog.counts_hold(connection, entry)).reaches()
    return _time(connection, entry.name, clauses, sources, targets)


def time_search(
    connection: Connection, definition: Definition, sources: Sequence[int], targets: Sequence[int]
) -> Timing:
    """Tests them by Neo4j's own shortest-path search, which shortcuts on those nodes slow down."""
    unbuilt = Entry(definition.stored() | {"mode": "hub"}, 0)
    return _time(connection, "", Plain(unbuilt, False).reaches(), sources, targets)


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
