"""Removes what hopcut stored."""

from typing import Any

from hopcut.progress import Progress
from hopcut.store.connection import Connection, Transaction
from hopcut.store.storage import catalog, erasing, images, jobs
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.lease import BusyError, Lease, existing


def drop(connection: Connection, name: str, progress: Progress, resuming: bool = False) -> int:
    """Returns the number of shortcuts. `resuming` only finishes a drop, and waits for nobody."""

    def prepare(tx: Transaction, found: Entry | None) -> dict[str, Any]:
        if resuming and found is not None and found["state"] != "dropping":
            raise BusyError(f"Index {name!r} was built anew.")
        return existing(name, {"state": "dropping"})(tx, found)

    catalog.get(connection, name, latest=True)
    with Lease(connection, name, prepare, progress, wait=not resuming) as lease:
        removed = erasing.erase(lease, progress)
    jobs.forget(connection, name)
    catalog.drop_unused_constraint(connection)
    images.settle(connection, name)
    return removed


def drop_all(connection: Connection, progress: Progress) -> dict[str, int]:
    jobs.forget(connection, None)
    names = [entry.name for entry in catalog.entries(connection, latest=True)]
    dropped = {name: drop(connection, name, progress) for name in names}
    catalog.drop_unused_constraint(connection)
    return dropped
