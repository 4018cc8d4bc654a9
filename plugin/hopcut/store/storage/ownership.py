"""Which shortcuts, pages and records are hopcut's, also once their catalog node has been deleted.

A type's name proves nothing, since a user may have one like it. So an index that writes
relationships first leaves a mark in the schema, where no clean-up of nodes can reach it.
"""

import re
from dataclasses import dataclass

from hopcut.store.connection import Connection
from hopcut.store.storage import catalog, freshness, reserved

MARK = "hopcut_owns_"
_NAME = "([A-Z][A-Z0-9_]{0,63})"


@dataclass(frozen=True)
class Leftovers:
    """Names that no index has."""

    owned: list[str]  # with shortcuts, pages or records that are surely hopcut's
    marks_only: list[str]
    unproven: list[str]  # with relationships that are named like shortcuts


def mark(connection: Connection, name: str) -> None:
    connection.write(
        f"CREATE CONSTRAINT {MARK}{name} IF NOT EXISTS "
        f"FOR (i:HopcutIndex) REQUIRE i.{MARK}{name} IS UNIQUE"
    )


def unmark(connection: Connection, name: str) -> None:
    connection.write(f"DROP CONSTRAINT {MARK}{name} IF EXISTS")


def marked(connection: Connection) -> set[str]:
    query = "SHOW CONSTRAINTS YIELD name, labelsOrTypes WHERE labelsOrTypes = ['HopcutIndex']"
    names = (row[0] for row in connection.write(query))
    return {found[1] for name in names if (found := re.fullmatch(MARK + _NAME.lower(), name))}


def leftovers(connection: Connection) -> Leftovers:
    # The names first: an index that is being built has its catalog node before anything else.
    linked = _named(connection, "CALL db.relationshipTypes()", "UP|DOWN|HOP")
    marks = marked(connection)
    with_nodes = {
        name
        for name in _named(connection, "CALL db.labels()", "PAGE|CHANGE")
        if any(freshness.count(connection, reserved.own_node_patterns(name)))
    }
    live = {entry.name for entry in catalog.entries(connection, latest=True)}
    owned = (linked & marks | with_nodes) - live
    return Leftovers(sorted(owned), sorted(marks - live - owned), sorted(linked - marks - live))


def _named(connection: Connection, listing: str, kinds: str) -> set[str]:
    found = (
        re.fullmatch(f"HOPCUT_(?:{kinds})_{_NAME}", row[0]) for row in connection.write(listing)
    )
    return {match[1].lower() for match in found if match}
