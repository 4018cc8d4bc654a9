"""Deletes what an index has stored, in batches."""

from hopcut.progress import Progress
from hopcut.store.connection import Transaction
from hopcut.store.storage import freshness, reserved
from hopcut.store.storage.lease import Lease

BATCH = 20_000
RECORDS_PER_DELETE = 5000


def erase(lease: Lease, progress: Progress, owns_types: bool = True) -> int:
    """Returns the number of shortcuts."""
    patterns = reserved.shortcut_patterns(lease.name) if owns_types else []
    total = sum(freshness.count(lease.connection, patterns))
    with progress.stage("Removing shortcuts", total) as advance:
        for pattern in patterns if total else ():
            while deleted := _delete_some(lease, pattern, BATCH):
                advance(deleted)
    batches = reserved.PAGES_PER_DELETE, RECORDS_PER_DELETE
    for pattern, batch in zip(reserved.own_node_patterns(lease.name), batches, strict=True):
        while _delete_some(lease, pattern, batch):
            pass
    query = "MATCH (i:HopcutIndex {name: $name, lease: $token}) DETACH DELETE i"
    lease.transact(lambda tx: tx.run(query, name=lease.name, token=lease.token).consume())
    return int(lease.entry["shortcuts"]) if lease.entry.packed else total


def _delete_some(lease: Lease, pattern: str, batch: int) -> int:
    def work(tx: Transaction) -> int:
        query = f"MATCH {pattern} WITH x LIMIT {batch} DETACH DELETE x RETURN count(*)"
        deleted: int = tx.run(query).single(strict=True)[0]
        lease.check(tx, "")
        return deleted

    return lease.transact(work)


def sweep_records(lease: Lease) -> list[int]:
    """Delete the records that a publication covers, but for a last batch, which it returns."""
    records = lease.records

    def work(tx: Transaction) -> None:
        # The plugin must hear that ids of records are free. The count also tells a repeat.
        clauses = "SET i.state = 'building', i.sweeps = $number"
        if lease.check(tx, clauses, number=number).get("sweeps") != number:
            delete_records(tx, lease.name, records[:RECORDS_PER_DELETE])

    number = lease.entry.stored.get("sweeps", 0)
    while len(records) > RECORDS_PER_DELETE:
        number += 1
        lease.transact(work)
        records = records[RECORDS_PER_DELETE:]
    return records


def delete_records(tx: Transaction, name: str, ids: list[int]) -> None:
    label = reserved.change_label(name)
    query = f"UNWIND $ids AS each MATCH (c) WHERE id(c) = each AND c:{label} DETACH DELETE c"
    tx.run(query, ids=ids).consume()
