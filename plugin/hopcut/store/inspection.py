"""Probes of a server: its settings and its write access."""

from contextlib import suppress
from fnmatch import fnmatchcase

from hopcut.errors import HopcutError
from hopcut.store.connection import Connection, Transaction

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


class _RolledBackError(Exception):
    pass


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
