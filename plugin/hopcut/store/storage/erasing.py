"""Deletes an index's shortcuts, records and catalog node, in batches."""

from hopcut.progress import Progress
from hopcut.store.connection import Transaction
from hopcut.store.storage import catalog
from hopcut.store.storage.lease import Lease

BATCH = 20_000


def erase(lease: Lease, progress: Progress) -> int:
    """Returns the number of shortcuts."""
    patterns = catalog.shortcut_patterns(lease.name)
    total = sum(catalog.count(lease.connection, patterns))
    with progress.stage("Removing shortcuts", total) as advance:
        for pattern in patterns:
            while deleted := _delete_some(lease, pattern):
                advance(deleted)
    while _delete_some(lease, f"(x:{catalog.change_label(lease.name)})"):
        pass
    query = "MATCH (i:HopcutIndex {name: $name, lease: $token}) DETACH DELETE i"
    lease.transact(lambda tx: tx.run(query, name=lease.name, token=lease.token).consume())
    return total


def _delete_some(lease: Lease, pattern: str) -> int:
    def work(tx: Transaction) -> int:
        query = f"MATCH {pattern} WITH x LIMIT {BATCH} DELETE x RETURN count(*)"
        deleted: int = tx.run(query).single(strict=True)[0]
        lease.check(tx, "")
        return deleted

    return lease.transact(work)
