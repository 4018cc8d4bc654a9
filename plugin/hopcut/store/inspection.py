"""Probes of a server: its settings and its write access."""

from contextlib import suppress
from fnmatch import fnmatchcase

from hopcut.errors import HopcutError
from hopcut.store.connection import Connection, Transaction

NAMES = [
    f"hopcut.{name}"
    for name in (
        *("version", "reaches", "path", "pairs", "cycles", "list", "build", "refresh", "drop"),
        *("descendants", "ancestors", "countDescendants", "countAncestors"),
        *("commonAncestors", "commonDescendants"),
        *("internal.edges", "internal.watch", "internal.heartbeat", "internal.info"),
    )
]
SINCE_PROTOCOL_2 = [
    f"hopcut.{name}"
    for name in (
        *("stats", "distance", "between", "descendantPaths", "ancestorPaths"),
        *("internal.settle", "internal.protocol"),
    )
]
GOOD_THRESHOLD = 8
GROUPING_REMEDY = (
    f"Set db.relationship_grouping_threshold={GOOD_THRESHOLD} and restart, and then drop and build"
    " the index, so that your own traversals need not step over shortcuts."
)


class _RolledBackError(Exception):
    pass


def blocked_procedures(connection: Connection) -> list[str]:
    names = NAMES + SINCE_PROTOCOL_2
    if (jar := connection.jar) is not None:
        listings = (f"SHOW {kind} YIELD name RETURN name" for kind in ("PROCEDURES", "FUNCTIONS"))
        shown = {row[0] for query in listings for row in connection.read(query)}
        return [name for name in (NAMES if jar.version == "0.1.0" else names) if name not in shown]
    if (allowed := _setting(connection, "dbms.security.procedures.allowlist")) is None:
        return []
    patterns = [pattern.strip() for pattern in allowed.strip("[]").split(",")]
    return [name for name in names if not any(fnmatchcase(name, each) for each in patterns)]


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
