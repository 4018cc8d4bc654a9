"""Whether an index still describes its graph, as far as counts and change records tell."""

from typing import Any

from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.reserved import change_label, stored_patterns
from hopcut.store.text import quoted


def source_patterns(definition: Definition) -> list[str]:
    """Patterns that the count store answers at once, and that move with most writes."""
    ends = [(f":{quoted(label)}", "") for label in definition.labels]
    ends += [(right, left) for left, right in ends]
    return [
        f"({left})-[x:{quoted(name)}]->({right})"
        for name in definition.types
        for left, right in ends or [("", "")]
    ]


def counting(patterns: list[str]) -> tuple[str, str]:
    """Clauses that count each pattern's `x`, and an expression that lists the counts."""
    clauses = [f"CALL () {{ MATCH {p} RETURN count(x) AS c{n} }}" for n, p in enumerate(patterns)]
    return "\n".join(clauses), f"[{', '.join(f'c{n}' for n in range(len(patterns)))}]"


def count(connection: Connection, patterns: list[str]) -> list[int]:
    return list(connection.write("{}\nRETURN {}".format(*counting(patterns)))[0][0])


def count_check(entry: Entry) -> str:
    """A query for `fresh`: the index is complete, nothing is recorded, and no count has moved."""
    clauses, counts = counting(
        source_patterns(entry.definition) + stored_patterns(entry.name, entry.packed)
    )
    return (
        f"{clauses}\n"
        f"OPTIONAL MATCH (i:HopcutIndex {{name: '{entry.name}'}})\n"
        f"RETURN coalesce(i.state = 'ready' AND i.counts = {counts}, false)\n"
        f"  AND NOT EXISTS {{ (:{change_label(entry.name)}) }} AS fresh, i.epoch AS epoch"
    )


def counts_hold(connection: Connection, entry: Entry) -> bool:
    fresh, epoch = connection.read(count_check(entry))[0]
    return bool(fresh and epoch == entry["epoch"])


def mark(connection: Connection, entry: Entry) -> list[Any]:
    """Differs once the index is published again or dropped, or a write to its graph has shown."""
    records = f"(x:{change_label(entry.name)})"
    clauses, counts = counting([records, *source_patterns(entry.definition)])
    query = f"{clauses} OPTIONAL MATCH (i:HopcutIndex {{name: $name}}) RETURN i.epoch, {counts}"
    return list(connection.read(query, name=entry.name)[0])


def listening(connection: Connection) -> bool:
    return connection.has_jar and connection.write("CALL hopcut.internal.info()")[0]["listening"]


def stale_marker(name: str) -> str:
    """A clause that records, with `$reason`, a change whose edges are not known."""
    return f"CREATE (:HopcutChange:{change_label(name)} {{reason: $reason}})"
