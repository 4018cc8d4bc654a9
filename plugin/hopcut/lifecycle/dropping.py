"""Removes what hopcut stored."""

from typing import Any

from hopcut.lifecycle.request import Request
from hopcut.progress import Progress
from hopcut.store.connection import Connection, Transaction
from hopcut.store.definition import Definition
from hopcut.store.storage import catalog, erasing, images, jobs, ownership, schema
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.lease import BusyError, Lease, existing


def drop(connection: Connection, name: str, progress: Progress, resuming: bool = False) -> int:
    """Returns the number of shortcuts. `resuming` only finishes a drop, and waits for nobody."""

    def prepare(tx: Transaction, found: Entry | None) -> dict[str, Any]:
        if resuming and found is not None and found["state"] != "dropping":
            raise BusyError(f"Index {name!r} was built anew.")
        if found is None and orphaned:
            # A catalog node again, so that the drop has a lease and can be resumed.
            return Request(Definition(()), store=store).first_entry() | {"state": "dropping"}
        return existing(name, {"state": "dropping"})(tx, found)

    # Before the claim, so that a refusal changes nothing.
    connection.require_usable_jar()
    if damaged := catalog.damaged(connection, name):
        ownership.discard_damaged(connection, damaged)
    entry = catalog.find(connection, name, latest=True)
    if entry is not None and entry["format"] > 1:
        connection.require_protocol(2, f"Index {name!r}")
    orphaned = entry is None
    if orphaned and not damaged and name not in ownership.leftovers(connection).owned:
        catalog.get(connection, name, latest=True)
    marked = name in ownership.marked(connection)
    store = "relationships" if marked else "packed"
    with Lease(connection, name, prepare, progress, wait=not resuming) as lease:
        removed = erasing.erase(lease, progress, owns_types=marked or not lease.entry.packed)
    if marked:
        ownership.unmark(connection, name)
    jobs.forget(connection, name)
    schema.drop_unused_constraint(connection)
    images.settle(connection, name)
    return removed


def drop_all(connection: Connection, progress: Progress) -> dict[str, int]:
    """Also removes what indexes whose catalog nodes were deleted have left behind."""
    connection.require_usable_jar()
    entries = catalog.entries(connection, latest=True)
    for entry in entries:
        entry.require_readable()
    names = list(
        dict.fromkeys(entry.name for entry in catalog.all_entries(connection, latest=True))
    )
    for entry in (entry for entry in entries if entry["format"] > 1):
        connection.require_protocol(2, f"Index {entry.name!r}")
    left = ownership.leftovers(connection)
    jobs.forget(connection, None)
    dropped = {name: drop(connection, name, progress) for name in names + left.owned}
    for name in left.marks_only:
        ownership.unmark(connection, name)
    schema.drop_unused_constraint(connection)
    return dropped
