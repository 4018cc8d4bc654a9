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
from hopcut.store.connection import Connection, Transaction
from hopcut.store.storage import catalog, extraction
from hopcut.store.storage.extraction import Subgraph
from hopcut.store.storage.lease import RELEASE, Lease
from hopcut.store.text import quoted

BATCH = 20_000
# One lane prepares its batch while the other commits. The lease's lock orders the commits.
LANES = 2

Batch = tuple[str, dict[str, Array]]


class _AlreadyDoneError(Exception):
    """Rolls back a batch whose earlier commit went through unconfirmed."""


@dataclass(frozen=True)
class Difference:
    missing: dict[str, Graph]  # by layer, over the subgraph's node numbers
    surplus: dict[str, Array]  # by layer, relationship ids

    @property
    def added(self) -> int:
        return sum(layer.edges for layer in self.missing.values())

    @property
    def removed(self) -> int:
        return sum(map(len, self.surplus.values()))


def compare(
    connection: Connection,
    name: str,
    subgraph: Subgraph,
    wanted: dict[str, Graph],
    progress: Progress,
) -> Difference:
    missing, surplus = {}, {}
    sizes = catalog.count(connection, catalog.shortcut_patterns(name))
    with progress.stage("Comparing with what is stored", sum(sizes)) as advance:
        for layer, size in zip(catalog.LAYERS, sizes, strict=True):
            graph = wanted.get(layer) or csr.empty(subgraph.graph.nodes)
            absent, unwanted = np.ones(graph.edges, np.bool_), [np.empty(0, np.int64)]
            stored = extraction.layer_definition(name, layer)
            for page in extraction.pages(connection, stored, width=3) if size else ():
                ends = (subgraph.numbering.numbers(page[:, end]) for end in (0, 1))
                unwanted.append(page[~csr.tick_off(graph.positions(*ends), absent), 2])
                advance(len(page))
            missing[layer] = graph.filtered(absent) if size else graph
            surplus[layer] = np.concatenate(unwanted)
    return Difference(missing, surplus)


def apply(lease: Lease, ids: Array, difference: Difference, progress: Progress) -> None:
    if not difference.added and not difference.removed:
        return
    lease.run("SET i.state = 'building'")
    numbers = count()
    # Deletions go first, since a new shortcut may get the id of one that someone else deleted.
    for title, total, batches in (
        ("Removing shortcuts", difference.removed, _deletions(lease.name, difference)),
        ("Writing shortcuts", difference.added, _creations(lease.name, ids, difference)),
    ):
        with progress.stage(title, total) as advance:
            _run_batches(lease, zip(numbers, batches, strict=False), advance)


def _deletions(name: str, difference: Difference) -> Iterator[Batch]:
    for layer, ids in difference.surplus.items():
        query = (
            "UNWIND $ids AS each MATCH ()-[r]->() WHERE id(r) = each "
            f"AND type(r) = '{catalog.shortcut_type(name, layer)}' DELETE r"
        )
        for first in range(0, len(ids), BATCH):
            yield query, {"ids": ids[first : first + BATCH]}


def _creations(name: str, ids: Array, difference: Difference) -> Iterator[Batch]:
    # One of these may have taken a deleted node's id, and a shortcut would pin it for good.
    own = "|".join(catalog.OWN_LABELS)
    for layer, graph in difference.missing.items():
        query = (
            "UNWIND range(0, size($sources) - 1) AS row "
            f"MATCH (a) WHERE id(a) = $sources[row] AND NOT a:{own} "
            f"MATCH (b) WHERE id(b) = $targets[row] AND NOT b:{own} "
            f"CREATE (a)-[:{quoted(catalog.shortcut_type(name, layer))}]->(b)"
        )
        for sources, targets in graph.batches(BATCH):
            yield query, {"sources": ids[sources], "targets": ids[targets]}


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
    query, arrays = batch
    parameters = {name: array.tolist() for name, array in arrays.items()}

    def work(tx: Transaction) -> None:
        tx.run(query, parameters).consume()
        if lease.check(tx, f"SET i.{lane} = $number", number=number)[lane] == number:
            raise _AlreadyDoneError

    with suppress(_AlreadyDoneError):
        lease.transact(work)
    return len(next(iter(arrays.values())))


def publish(lease: Lease, facts: dict[str, Any], flaw: str | None) -> None:
    """One small transaction makes the shortcuts current. With a `flaw` they start out stale."""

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
        label = catalog.change_label(lease.name)
        query = f"UNWIND $ids AS each MATCH (c) WHERE id(c) = each AND c:{label} DELETE c"
        tx.run(query, ids=lease.records).consume()
        if flaw:
            tx.run(catalog.stale_marker(lease.name), reason=flaw).consume()

    lease.transact(work)
