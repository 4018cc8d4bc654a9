"""Reads an index into the client's memory."""

from dataclasses import replace
from datetime import UTC, datetime
from functools import partial
from typing import Any, NamedTuple

import numpy as np

from hopcut.graph import csr
from hopcut.graph.csr import Array, Graph
from hopcut.modes.job import Built
from hopcut.offline.shortcut import Shortcut
from hopcut.progress import Progress
from hopcut.store.asking.fetched import FetchedGraph
from hopcut.store.asking.fetching import whole_graph
from hopcut.store.connection import Connection
from hopcut.store.storage import catalog, extraction, freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.extraction import Numbering, Subgraph

ATTEMPTS = 3


class Copy(NamedTuple):
    """It is right for the edges that were read, whether or not the stored shortcuts fit them."""

    entry: Entry
    taken_at: datetime
    mark: list[Any]  # what `freshness.mark` gave then
    fetched: FetchedGraph


def copy_index(connection: Connection, name: str, progress: Progress) -> Copy:
    # A read is no snapshot, so it is repeated if a write shows.
    for _ in range(ATTEMPTS):
        taken_at, entry = datetime.now(UTC), catalog.get(connection, name)
        mark = freshness.mark(connection, entry)
        fetched = whole_graph(connection, entry.definition, progress)
        if mark == freshness.mark(connection, entry):
            break
    subgraph = _simplified(fetched)
    built = Built(_labels(connection, entry, subgraph), entry["hops"])
    shortcut = Shortcut(subgraph.graph, entry["mode"], built, None)
    test_pairs = partial(_test_pairs, shortcut, subgraph.numbering)
    return Copy(entry, taken_at, mark, replace(fetched, test_pairs=test_pairs))


def _simplified(fetched: FetchedGraph) -> Subgraph:
    """Without parallel edges and self-loops, as a build has it."""
    ids, tails, heads = fetched.ids, fetched.graph.tails, fetched.graph.heads
    return Subgraph(
        csr.from_pairs(len(ids), tails, heads),
        Numbering([ids] if len(ids) else []),
        extraction.wrapped(extraction.fingerprint(ids[tails], ids[heads])),
    )


def _test_pairs(shortcut: Shortcut, numbering: Numbering, sources: Array, targets: Array) -> Array:
    starts, ends = (numbering.numbers(np.asarray(ids, np.int64)) for ids in (sources, targets))
    answers = np.equal(sources, targets)
    inside = (starts >= 0) & (ends >= 0)
    answers[inside] = shortcut.reaches(starts[inside], ends[inside])
    return answers


def _labels(connection: Connection, entry: Entry, subgraph: Subgraph) -> dict[str, Graph]:
    """The stored labels if they are whole and fit the graph. Other shortcuts would gain nothing."""
    if not entry.ready or entry.walk != 0 or subgraph.fingerprint != entry["fingerprint"]:
        return {}
    layers = {n: extraction.stored_layer(connection, entry, n, subgraph)[0] for n in ("up", "down")}
    whole = extraction.layers_fingerprint(layers, subgraph.ids) == entry["shortcutFingerprint"]
    return layers if whole else {}
