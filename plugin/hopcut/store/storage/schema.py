"""The constraint and the lookup index that the catalog needs."""

from hopcut.errors import HopcutError
from hopcut.store.connection import Connection

CONSTRAINT = "hopcut_index_name"
NO_LOOKUP = "This database has no label lookup index, so finding hopcut's nodes reads all nodes"
LOOKUP_REMEDY = "Run CREATE LOOKUP INDEX FOR (n) ON EACH labels(n)."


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
