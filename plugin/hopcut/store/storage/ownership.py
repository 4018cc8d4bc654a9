"""Which shortcuts, pages and records are hopcut's, also once their catalog node has been deleted.

A type's name proves nothing, since a user may have one like it. So an index that writes
relationships first leaves a mark in the schema, where no clean-up of nodes can reach it.
"""

import re
from dataclasses import dataclass

from hopcut.errors import HopcutError
from hopcut.store.connection import Connection, Transaction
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


def discard_damaged(connection: Connection, entry: catalog.Entry) -> None:
    """Delete a catalog node that cannot be read. What it stood for is then a leftover of ours."""
    reserved.require_valid_name(entry.name)
    linked = any(freshness.count(connection, reserved.shortcut_patterns(entry.name)))
    if linked and entry.stored.get("store") != "packed":
        mark(connection, entry.name)
    connection.write("MATCH (i:HopcutIndex {name: $name}) DETACH DELETE i", name=entry.name)


def refuse_used_types(tx: Transaction, name: str) -> None:
    """A new index must not take a user's relationships for its own shortcuts."""
    for layer, pattern in zip(reserved.LAYERS, reserved.shortcut_patterns(name), strict=True):
        query = (
            f"MATCH {pattern} WITH count(x) AS used WHERE used > 0 AND NOT EXISTS "
            "{ (i:HopcutIndex {name: $name}) WHERE i.format IS NOT NULL } RETURN used"
        )
        if tx.run(query, name=name).value():
            raise HopcutError(
                f"Relationships of type {reserved.shortcut_type(name, layer)} exist, and no index"
                " owns them. Choose another name, or pass --adopt if they are imported shortcuts."
            )


def leftovers(connection: Connection) -> Leftovers:
    # The names first: an index that is being built has its catalog node before anything else.
    linked = _named(connection, "CALL db.relationshipTypes()", "UP|DOWN|HOP")
    marks = marked(connection)
    with_nodes = {
        name
        for name in _named(connection, "CALL db.labels()", "PAGE|CHANGE")
        if any(freshness.count(connection, reserved.own_node_patterns(name)))
    }
    live = {entry.name for entry in catalog.all_entries(connection, latest=True)}
    owned = (linked & marks | with_nodes) - live
    return Leftovers(sorted(owned), sorted(marks - live - owned), sorted(linked - marks - live))


def _named(connection: Connection, listing: str, kinds: str) -> set[str]:
    found = (
        re.fullmatch(f"HOPCUT_(?:{kinds})_{_NAME}", row[0]) for row in connection.write(listing)
    )
    return {match[1].lower() for match in found if match}
