"""An index in the client's memory, asked by node id."""

from datetime import UTC, datetime
from functools import cached_property

import numpy as np

from hopcut.graph.csr import Array, Graph
from hopcut.graph.search import distances
from hopcut.modes.job import Built
from hopcut.offline.shortcut import Shortcut
from hopcut.progress import Progress
from hopcut.store.connection import Connection
from hopcut.store.storage import catalog, extraction, freshness
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.extraction import Subgraph

ATTEMPTS = 3
PAIRS_PER_BLOCK = 1 << 22


class Copy:
    """It answers for the edges that it read, whether or not the stored shortcuts fit them."""

    def __init__(self, connection: Connection, name: str, progress: Progress) -> None:
        # A read is no snapshot, so it is repeated if a write shows.
        for _ in range(ATTEMPTS):
            self.taken_at = datetime.now(UTC)
            self.entry = catalog.get(connection, name)
            self.mark = freshness.mark(connection, self.entry)
            subgraph = extraction.extract(connection, self.entry.definition, progress)
            if self.mark == freshness.mark(connection, self.entry):
                break
        self.numbering, self._graph = subgraph.numbering, subgraph.graph
        built = Built(_labels(connection, self.entry, subgraph), self.entry["hops"])
        self._shortcut = Shortcut(subgraph.graph, self.entry["mode"], built, None)

    def reaches(self, sources: Array, targets: Array) -> Array:
        starts, ends = (
            self.numbering.numbers(np.asarray(ids, np.int64)) for ids in (sources, targets)
        )
        answers = np.equal(sources, targets)
        inside = (starts >= 0) & (ends >= 0)
        answers[inside] = self._shortcut.reaches(starts[inside], ends[inside])
        return answers

    def pairs(self, sources: Array, targets: Array) -> tuple[Array, Array]:
        found = [np.empty((2, 0), np.int64)]
        step = max(1, PAIRS_PER_BLOCK // max(1, len(targets)))
        for first in range(0, len(sources), step):
            some = sources[first : first + step]
            ends = np.array([np.repeat(some, len(targets)), np.tile(targets, len(some))], np.int64)
            found.append(ends[:, self.reaches(*ends)])
        starts, ends = np.concatenate(found, axis=1)
        return starts, ends

    def relatives(self, ids: Array, along: bool) -> Array:
        """A start is among them only if another start reaches it."""
        graph = self._graph if along else self._backward
        starts = self.numbering.numbers(np.asarray(ids, np.int64))
        starts = np.unique(starts[starts >= 0])
        reached = distances(graph, starts) > 0
        # Any two starts differ in some bit of their places, so one of these splits parts them.
        for bit in range(max(0, len(starts) - 1).bit_length()):
            half = np.arange(len(starts)) >> bit & 1 == 1
            for these, others in ((half, ~half), (~half, half)):
                reached[starts[others]] |= distances(graph, starts[these])[starts[others]] > 0
        return self.numbering.ids[reached]

    @cached_property
    def _backward(self) -> Graph:
        return self._graph.transposed()


def _labels(connection: Connection, entry: Entry, subgraph: Subgraph) -> dict[str, Graph]:
    """The stored labels if they are whole and fit the graph. Other shortcuts would gain nothing."""
    if not entry.ready or entry.walk != 0 or subgraph.fingerprint != entry["fingerprint"]:
        return {}
    layers = {n: extraction.stored_layer(connection, entry, n, subgraph)[0] for n in ("up", "down")}
    whole = extraction.layers_fingerprint(layers, subgraph.ids) == entry["shortcutFingerprint"]
    return layers if whole else {}
