"""Probes of a server: its settings and its write access."""

from contextlib import suppress
from fnmatch import fnmatchcase

from hopcut.errors import HopcutError
from hopcut.store.asking.scoped import SCOPED
from hopcut.store.connection import Connection, Transaction
from hopcut.store.protocol import PROTOCOL

# The plugin's procedures and functions, by the protocol that brought them.
_NAMES = {
    1: (
        *("version", "reaches", "path", "pairs", "cycles", "list", "build", "refresh", "drop"),
        *("descendants", "ancestors", "countDescendants", "countAncestors"),
        *("commonAncestors", "commonDescendants"),
        *("internal.edges", "internal.watch", "internal.heartbeat", "internal.info"),
    ),
    2: (
        *("stats", "distance", "between", "descendantPaths", "ancestorPaths"),
        *("internal.settle", "internal.protocol"),
    ),
    3: ("definitions", "internal.auditedEdges", *(each.procedure for each in SCOPED.values())),
}
GOOD_THRESHOLD = 8
GROUPING_REMEDY = (
    f"Set db.relationship_grouping_threshold={GOOD_THRESHOLD} and restart, and then drop and build"
    " the index, so that your own traversals need not step over shortcuts."
)


class _RolledBackError(Exception):
    pass


def procedure_names(protocol: int = PROTOCOL) -> list[str]:
    return [
        f"hopcut.{name}" for since, some in _NAMES.items() if since <= protocol for name in some
    ]


def blocked_procedures(connection: Connection) -> list[str]:
    if (jar := connection.jar) is not None:
        listings = (f"SHOW {kind} YIELD name RETURN name" for kind in ("PROCEDURES", "FUNCTIONS"))
        shown = {row[0] for query in listings for row in connection.read(query)}
        # An allow-list may hide the very function that tells the protocol.
        protocol = 1 if jar.version == "0.1.0" else max(2, jar.protocol)
        return [name for name in procedure_names(protocol) if name not in shown]
    if (allowed := _setting(connection, "dbms.security.procedures.allowlist")) is None:
        return []
    patterns = [pattern.strip() for pattern in allowed.strip("[]").split(",")]
    return [n for n in procedure_names() if not any(fnmatchcase(n, each) for each in patterns)]


def grouping_threshold(connection: Connection) -> int | None:
    """From how many relationships a node keeps its types apart. None if that is not known."""
    value = _setting(connection, "db.relationship_grouping_threshold")
    return None if value is None else int(value)


def _setting(connection: Connection, name: str) -> str | None:
    # Only administrators may read settings.
    with suppress(HopcutError):
        for (value,) in connection.read("SHOW SETTINGS $name YIELD value RETURN value", name=name):
            return str(value)
    return None


def try_writing(connection: Connection) -> None:
    def work(tx: Transaction) -> None:
        tx.run("CREATE ()").consume()
        raise _RolledBackError

    with suppress(_RolledBackError):
        connection.transact(work)
