"""The one mechanism that writes shortcuts: make the stored set equal the wanted set."""

import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from itertools import count
from typing import Any

import numpy as np

from hopcut.graph import csr
from hopcut.graph.csr import Array, Graph
from hopcut.progress import Progress
from hopcut.store.connection import Transaction
from hopcut.store.storage import erasing, extraction, freshness, packed, reserved
from hopcut.store.storage.extraction import Subgraph
from hopcut.store.storage.lease import RELEASE, Lease
from hopcut.store.text import quoted

BATCH = 20_000
# One lane prepares its batch while the other commits. The lease's lock orders the commits.
LANES = 2

# A query, its parameters, and how many shortcuts or pages it handles.
Batch = tuple[str, dict[str, Any], int]


class _AlreadyDoneError(Exception):
    """Rolls back a batch whose earlier commit went through unconfirmed."""


@dataclass(frozen=True)
class Difference:
    missing: dict[str, Graph]  # by layer, over the subgraph's node numbers
    surplus: dict[str, Array]  # by layer, relationship ids
    pages: packed.Difference

    @property
    def added(self) -> int:
        return sum(layer.edges for layer in self.missing.values()) + self.pages.added

    @property
    def removed(self) -> int:
        return sum(map(len, self.surplus.values())) + self.pages.removed


def compare(
    lease: Lease, subgraph: Subgraph, layers: dict[str, Graph], progress: Progress
) -> Difference:
    """Nothing is wanted in the store that the index does not use, which is how it moves."""
    connection, name = lease.connection, lease.name
    wanted, paged = ({}, layers) if lease.entry.packed else (layers, {})
    missing, surplus = {}, {}
    sizes = freshness.count(connection, reserved.shortcut_patterns(name))
    with progress.stage("Comparing with what is stored", sum(sizes)) as advance:
        for layer, size in zip(reserved.LAYERS, sizes, strict=True):
            graph = wanted.get(layer) or csr.empty(subgraph.graph.nodes)
            absent, unwanted = np.ones(graph.edges, np.bool_), [np.empty(0, np.int64)]
            stored = extraction.layer_definition(name, layer)
            for page in extraction.pages(connection, stored, width=3) if size else ():
                ends = (subgraph.numbering.numbers(page[:, end]) for end in (0, 1))
                unwanted.append(page[~csr.tick_off(graph.positions(*ends), absent), 2])
                advance(len(page))
            missing[layer] = graph.filtered(absent) if size else graph
            surplus[layer] = np.concatenate(unwanted)
    pages = packed.compare(connection, name, subgraph.ids, paged)
    return Difference(missing, surplus, pages)


def apply(lease: Lease, ids: Array, difference: Difference, progress: Progress) -> None:
    name, pages = lease.name, difference.pages
    surplus, missing = difference.removed - pages.removed, difference.added - pages.added
    # Deletions go first, since a new shortcut may get the id of one that someone else deleted.
    steps = [
        ("Removing shortcuts", surplus, _deletions(name, difference)),
        ("Removing pages", len(pages.surplus), packed.deletions(name, pages)),
        ("Writing shortcuts", missing, _creations(name, ids, difference)),
        ("Writing pages", len(pages.missing), packed.creations(name, pages)),
    ]
    if steps := [step for step in steps if step[1]]:
        lease.run("SET i.state = 'building'")
    numbers = count()
    for title, total, batches in steps:
        with progress.stage(title, total) as advance:
            _run_batches(lease, zip(numbers, batches, strict=False), advance)


def _deletions(name: str, difference: Difference) -> Iterator[Batch]:
    for layer, ids in difference.surplus.items():
        query = (
            "UNWIND $ids AS each MATCH ()-[r]->() WHERE id(r) = each "
            f"AND type(r) = '{reserved.shortcut_type(name, layer)}' DELETE r"
        )
        for first in range(0, len(ids), BATCH):
            yield query, {"ids": (some := ids[first : first + BATCH])}, len(some)


def _creations(name: str, ids: Array, difference: Difference) -> Iterator[Batch]:
    # One of these may have taken a deleted node's id, and a shortcut would pin it for good.
    own = "|".join(reserved.OWN_LABELS)
    for layer, graph in difference.missing.items():
        query = (
            "UNWIND range(0, size($sources) - 1) AS row "
            f"MATCH (a) WHERE id(a) = $sources[row] AND NOT a:{own} "
            f"MATCH (b) WHERE id(b) = $targets[row] AND NOT b:{own} "
            f"CREATE (a)-[:{quoted(reserved.shortcut_type(name, layer))}]->(b)"
        )
        for sources, targets in graph.batches(BATCH):
            yield query, {"sources": ids[sources], "targets": ids[targets]}, len(sources)


def _run_batches(
    lease: Lease, batches: Iterator[tuple[int, Batch]], advance: Callable[[int], None]
) -> None:
    turn, stop = threading.Lock(), threading.Event()

    def work(lane: int) -> None:
        try:
            while not stop.is_set():
                with turn:
                    numbered = next(batches, None)
                if numbered is None:
                    return
                advance(_run_batch(lease, f"lane{lane}", *numbered))
        except BaseException:
            stop.set()
            raise

    with ThreadPoolExecutor(LANES) as pool:
        try:
            list(pool.map(work, range(LANES)))
        finally:
            stop.set()


def _run_batch(lease: Lease, lane: str, number: int, batch: Batch) -> int:
    query, given, size = batch
    parameters = {n: v.tolist() if isinstance(v, np.ndarray) else v for n, v in given.items()}

    def work(tx: Transaction) -> None:
        tx.run(query, parameters).consume()
        if lease.check(tx, f"SET i.{lane} = $number", number=number)[lane] == number:
            raise _AlreadyDoneError

    with suppress(_AlreadyDoneError):
        lease.transact(work)
    return size


def publish(lease: Lease, facts: dict[str, Any], flaw: str | None) -> None:
    """One small transaction makes the shortcuts current. With a `flaw` they start out stale."""
    last_records = erasing.sweep_records(lease)

    def work(tx: Transaction) -> None:
        query = "MATCH (i:HopcutIndex {name: $name, epoch: $token}) RETURN 1"
        if tx.run(query, name=lease.name, token=lease.token).value():
            return
        lease.check(
            tx,
            "SET i += $facts, i.state = 'ready', i.epoch = $token, i.builtAt = timestamp(), "
            f"i.generation = i.generation + 1 {RELEASE}",
            facts=facts,
        )
        erasing.delete_records(tx, lease.name, last_records)
        if flaw:
            tx.run(freshness.stale_marker(lease.name), reason=flaw).consume()

    lease.transact(work)
