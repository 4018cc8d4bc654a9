"""A graph that the client has fetched, and the facts that it knows about its parts."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from hopcut.graph.csr import Array
from hopcut.graph.multigraph import Multigraph
from hopcut.store.naming import Key


@dataclass(frozen=True, eq=False)
class FetchedGraph:
    """Edges go in the index's direction. A relationship that is followed both ways gives two."""

    ids: Array  # by node, Neo4j's id; ascending
    graph: Multigraph
    relationships: Array  # by edge, Neo4j's id
    as_stored: Array  # by edge, whether it goes in its relationship's own direction
    types: Array  # by edge, a place in `type_names`
    type_names: Sequence[str]
    # Tests pairs of node ids faster than a search does, where no filter applies.
    test_pairs: Callable[[Array, Array], Array] | None = None

    def numbers(self, ids: Sequence[int] | Array) -> Array:
        """-1 for a node that it lacks."""
        if not len(self.ids):
            return np.full(len(ids), -1)
        places = np.searchsorted(self.ids, ids)
        return np.where(self.ids.take(places, mode="clip") == ids, places, -1)

    def including(self, ids: Sequence[int] | Array) -> "FetchedGraph":
        """With these nodes too, even if they have no edge."""
        if (self.numbers(ids) >= 0).all():
            return self
        every = np.union1d(self.ids, ids)
        number = np.searchsorted(every, self.ids)
        graph = Multigraph(len(every), number[self.graph.tails], number[self.graph.heads])
        return replace(self, ids=every, graph=graph)

    def with_edges(self, kept: Array) -> "FetchedGraph":
        columns = (self.relationships[kept], self.as_stored[kept], self.types[kept])
        return FetchedGraph(self.ids, self.graph.with_edges(kept), *columns, self.type_names)

    def of_types(self, names: Iterable[str]) -> Array:
        """A Boolean for each edge."""
        return np.isin(self.type_names, list(names))[self.types]


class Facts(Protocol):
    """What is known of nodes and relationships, by their ids."""

    def keys(self, nodes: Array) -> list[Key]: ...

    def have_label(self, nodes: Array, labels: Sequence[str]) -> Array:
        """Whether each has one of the labels."""

    def weights(self, relationships: Array, name: str) -> Array:
        """Each one's property as a float, which is NaN if it is missing or not a number."""


@dataclass(frozen=True)
class HeldFacts:
    """Facts that were fetched together with the graph."""

    names: Mapping[int, Key]
    nodes_by_label: Mapping[str, Sequence[int] | Array]
    weighed: Array  # the ids of relationships, ascending
    weights_by_name: Mapping[str, Array]  # in that order

    def keys(self, nodes: Array) -> list[Key]:
        return list(map(self.names.__getitem__, nodes.tolist()))

    def have_label(self, nodes: Array, labels: Sequence[str]) -> Array:
        return np.any([np.isin(nodes, self.nodes_by_label.get(each, ())) for each in labels], 0)

    def weights(self, relationships: Array, name: str) -> Array:
        return self.weights_by_name[name][np.searchsorted(self.weighed, relationships)]
