"""Questions about a part of the graph that the client has fetched, for servers without the jar."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse import csgraph

from hopcut.store.asking.question import Question

Array = NDArray[Any]


class Region:
    """Nodes are known by their places among the rising `ids`. Edges go the way that was asked."""

    def __init__(
        self,
        question: Question,
        max_hops: int | None,
        ids: list[int],
        keys: list[Any],
        wanted: list[bool],
        starts: list[int],
        ends: list[int],
        types: list[str],
        *given: list[int],
    ) -> None:
        self._question, self._keys, self._wanted = question, keys, np.array(wanted, np.bool_)
        self._most = len(ids) if max_hops is None else max_hops
        inside = np.isin(ends, ids) & (question.filters.types != [])
        self._starts, self._ends = (np.searchsorted(ids, some)[inside] for some in (starts, ends))
        self._types = np.array(types, object)[inside]
        self._sources, self._targets, self._stops = (np.flatnonzero(np.isin(ids, g)) for g in given)
        self._all_admitted = len(self._sources) == len(given[0])

    def _matrix(self, kept: Array | slice) -> sparse.csr_matrix:
        starts, ends = self._starts[kept], self._ends[kept]
        return sparse.csr_matrix((np.ones(len(starts)), (starts, ends)), (len(self._keys),) * 2)

    def _from(self, sources: Array) -> sparse.csr_matrix:
        return self._matrix(~np.isin(self._starts, np.setdiff1d(self._stops, sources)))

    def _search(self, graph: sparse.csr_matrix, starts: Array) -> tuple[Array, Array]:
        """Each node's hops from the nearest start, which may be infinite, and the node before."""
        if not len(starts):
            return np.full(len(self._keys), np.inf), np.empty(0, int)
        hops, before, _ = csgraph.dijkstra(
            graph,
            indices=starts,
            return_predecessors=True,
            unweighted=True,
            limit=self._most,
            min_only=True,
        )
        return hops, before

    def _nearest(self) -> Iterator[tuple[int, Array]]:
        """Each result, nearest first, with the table that leads back from it."""
        sources, graph = self._sources, self._from(self._sources)
        hops, before = self._search(graph, sources)
        tables, table_of = [before], np.zeros(len(hops), int)
        if not self._question.include_self:
            hops[sources] = np.inf
            # Any two sources differ in some bit of their places, so one of these splits parts them.
            for bit in range(max(0, len(sources) - 1).bit_length()):
                half = np.arange(len(sources)) >> bit & 1 == 1
                for these, others in ((half, ~half), (~half, half)):
                    far, before = self._search(graph, sources[these])
                    nearer = sources[others][far[sources[others]] < hops[sources[others]]]
                    hops[nearer], table_of[nearer] = far[nearer], len(tables)
                    tables.append(before)
        found = np.flatnonzero(np.isfinite(hops) & self._wanted)
        for node in found[np.argsort(hops[found], kind="stable")][: self._question.limit].tolist():
            yield node, tables[table_of[node]]

    def relatives(self) -> list[Any]:
        return [self._keys[node] for node, _ in self._nearest()]

    def paths(self) -> list[Any]:
        ends = zip(self._starts.tolist(), self._ends.tolist(), strict=True)
        types, found = dict(zip(ends, self._types, strict=True)), []
        for node, before in self._nearest():
            way = [node]
            while before[way[-1]] >= 0:
                way.append(int(before[way[-1]]))
            way.reverse()
            steps = pairwise(way)
            found.append([[self._keys[each] for each in way], [types[step] for step in steps]])
        return found

    def _reached_by_each(self) -> Iterator[tuple[int, Array]]:
        for source in self._sources.tolist():
            alone = np.array([source])
            yield source, np.isfinite(self._search(self._from(alone), alone)[0])

    def _named(self, nodes: Array) -> list[Any]:
        return [self._keys[node] for node in nodes[self._wanted[nodes]].tolist()]

    def pairs(self) -> list[Any]:
        return [
            [self._keys[source], self._named(self._targets[reached[self._targets]])]
            for source, reached in self._reached_by_each()
        ]

    def between(self) -> list[Any]:
        graph = self._from(self._sources)
        hops = (
            self._search(graph, self._sources)[0] + self._search(graph.T.tocsr(), self._targets)[0]
        )
        limited = self._question.filters.max_hops is not None
        return self._named(np.flatnonzero(hops <= self._most if limited else np.isfinite(hops)))

    def common(self) -> list[Any]:
        shared = np.full(len(self._keys), self._all_admitted)
        for source, reached in self._reached_by_each():
            reached[source] = self._question.include_self
            shared &= reached
        if self._question.lowest and shared.any():
            graph = self._matrix(slice(None))
            behind = np.isfinite(
                csgraph.dijkstra(graph, indices=np.flatnonzero(shared), min_only=True)
            )
            component = csgraph.connected_components(graph, connection="strong")[1]
            entering = behind[self._starts] & (component[self._starts] != component[self._ends])
            shared &= ~np.isin(component, component[self._ends[entering]])
        return self._named(np.flatnonzero(shared))
