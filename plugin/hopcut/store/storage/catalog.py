"""The `(:HopcutIndex)` nodes, and whether each still describes its graph. See docs/format.md."""

import re
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from hopcut.errors import HopcutError, NotFoundError, UsageError, unknown
from hopcut.modes.bounds import Settings
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.naming import Naming
from hopcut.store.text import quoted

FORMAT = 2
SINCE_FORMAT_2 = ("store", "conditions", "keys", "track", "acyclic", "prune")
CONSTRAINT = "hopcut_index_name"
OWN_LABELS = ("HopcutIndex", "HopcutChange", "HopcutJob", "HopcutPage", "HopcutGap")
LAYERS = ("up", "down", "hop")
# A page has up to 400 kB, and its deletion is logged with its bytes.
PAGES_PER_DELETE = 50
NO_LOOKUP = "This database has no label lookup index, so finding hopcut's nodes reads all nodes"
LOOKUP_REMEDY = "Run CREATE LOOKUP INDEX FOR (n) ON EACH labels(n)."


def format_for(stored: dict[str, Any]) -> int:
    """The lowest that can hold an index, so that earlier releases open all that they can."""
    return 2 if any(stored.get(name) is not None for name in SINCE_FORMAT_2) else 1


def require_valid_name(name: str) -> None:
    if not isinstance(name, str) or not re.fullmatch(r"[a-z][a-z0-9_]{0,63}", name):
        raise UsageError(
            "An index name is a lower-case letter and up to 63 more letters, digits or "
            f"underscores, not {name!r}."
        )


def shortcut_type(name: str, layer: str) -> str:
    return f"HOPCUT_{layer}_{name}".upper()


def change_label(name: str) -> str:
    return quoted(f"HOPCUT_CHANGE_{name}".upper())


def page_label(name: str) -> str:
    return quoted(f"HOPCUT_PAGE_{name}".upper())


@dataclass(frozen=True)
class Entry:
    """A catalog node as it was at `now`, by the server's clock in milliseconds."""

    stored: dict[str, Any]
    now: int

    def __getitem__(self, name: str) -> Any:
        return self.stored[name]

    @property
    def name(self) -> str:
        return str(self.stored["name"])

    @cached_property
    def definition(self) -> Definition:
        return Definition.from_stored(self.stored)

    @cached_property
    def naming(self) -> Naming:
        return Naming.from_stored(self.stored)

    @property
    def track(self) -> tuple[str, ...]:
        return tuple(self.stored.get("track", ()))

    @property
    def acyclic(self) -> bool:
        return bool(self.stored.get("acyclic"))

    @property
    def settings(self) -> Settings:
        return Settings(
            self["askedMode"],
            self.stored.get("askedHops"),
            self["seed"],
            self["maxShortcuts"],
            bool(self.stored.get("prune")),
        )

    @property
    def store(self) -> str:
        return str(self.stored.get("store", "relationships"))

    @property
    def packed(self) -> bool:
        return self.store == "packed"

    @property
    def ready(self) -> bool:
        return bool(self["state"] == "ready")

    @property
    def leased(self) -> bool:
        return bool(self.stored.get("leaseUntil", 0) > self.now)

    @property
    def chained(self) -> bool:
        """Whether hub labels were pruned, so that each end of a query may follow several."""
        return bool(self["mode"] == "hub" and self.stored.get("prune") and self["hops"] > 2)

    @property
    def walk(self) -> int | None:
        """The hops that a hub query walks at each end. None if it is a plain bounded search."""
        return self["hops"] // 2 - 1 if self["mode"] == "hub" and self["shortcuts"] else None

    def require_known_format(self) -> "Entry":
        if self["format"] > FORMAT:
            raise HopcutError(
                f"Index {self.name!r} is stored in format {self['format']}, and this hopcut reads "
                f"up to {FORMAT}. Upgrade hopcut."
            )
        return self


def entries(connection: Connection, latest: bool = False) -> list[Entry]:
    query = "MATCH (i:HopcutIndex) RETURN properties(i), timestamp() ORDER BY i.name"
    rows = (connection.write if latest else connection.read)(query)
    # A node that is being created or deleted can show without its properties.
    return [Entry(*row) for row in rows if {"name", "format", "state"} <= row[0].keys()]


def find(connection: Connection, name: str, latest: bool = False) -> Entry | None:
    found = [entry for entry in entries(connection, latest) if entry.name == name]
    return found[0].require_known_format() if found else None


def get(connection: Connection, name: str, latest: bool = False) -> Entry:
    if entry := find(connection, name, latest):
        return entry
    raise NotFoundError(unknown("index", str(name), (each.name for each in entries(connection))))


def source_patterns(definition: Definition) -> list[str]:
    """Patterns that the count store answers at once, and that move with most writes."""
    ends = [(f":{quoted(label)}", "") for label in definition.labels]
    ends += [(right, left) for left, right in ends]
    return [
        f"({left})-[x:{quoted(name)}]->({right})"
        for name in definition.types
        for left, right in ends or [("", "")]
    ]


def shortcut_patterns(name: str) -> list[str]:
    return [f"()-[x:{quoted(shortcut_type(name, layer))}]->()" for layer in LAYERS]


def own_node_patterns(name: str) -> list[str]:
    """Its pages, and its change records."""
    return [f"(x:HopcutPage:{page_label(name)})", f"(x:HopcutChange:{change_label(name)})"]


def stored_patterns(name: str, packed: bool) -> list[str]:
    return shortcut_patterns(name) + [f"(x:{page_label(name)})"] * packed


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


def has_label_lookup(connection: Connection) -> bool:
    query = "SHOW INDEXES YIELD type, entityType WHERE type = 'LOOKUP' RETURN entityType"
    return "NODE" in (row[0] for row in connection.write(query))


def ensure_constraint(connection: Connection) -> None:
    """Two first builds of one name must meet at one node."""
    if not has_label_lookup(connection):
        raise HopcutError(f"{NO_LOOKUP}. {LOOKUP_REMEDY}")
    connection.write(
        f"CREATE CONSTRAINT {CONSTRAINT} IF NOT EXISTS FOR (i:HopcutIndex) REQUIRE i.name IS UNIQUE"
    )


def drop_unused_constraint(connection: Connection) -> None:
    if not connection.write("MATCH (i:HopcutIndex) RETURN 1 LIMIT 1"):
        connection.write(f"DROP CONSTRAINT {CONSTRAINT} IF EXISTS")
