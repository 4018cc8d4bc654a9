"""Marks indexes as stale during a load, on a server where no listener sees the writes."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from uuid import uuid4

from hopcut.store.connection import Connection
from hopcut.store.storage import freshness


@contextmanager
def stale_if(
    connection: Connection, names: list[str], has_changed: Callable[[], bool]
) -> Iterator[None]:
    """A first mark covers a load that is killed. A second covers a refresh during the load."""
    if not names or freshness.listening(connection):
        yield
        return

    def mark(reason: str) -> None:
        for name in names:
            connection.write(freshness.stale_marker(name), reason=reason)

    under_way = f"a load was under way ({uuid4().hex[:8]})"
    mark(under_way)
    yield
    if has_changed():
        mark("edges were loaded")
    connection.write("MATCH (c:HopcutChange {reason: $reason}) DELETE c", reason=under_way)
