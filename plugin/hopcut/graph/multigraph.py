"""A graph that keeps parallel edges and self-loops, and knows each edge by its number."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from hopcut.graph.condensation import Condensation, condense
from hopcut.graph.csr import NODE, Array, Graph


class Adjacency(NamedTuple):
    """The edges that leave node u fill the slots from `indptr[u]` up to `indptr[u + 1]`."""

    indptr: Array
    heads: Array  # by slot, the node that the edge leads to
    edges: Array  # by slot, the number of the edge


@dataclass(frozen=True, eq=False)
class Multigraph:
    """Edge e leads from node `tails[e]` to node `heads[e]`."""

    nodes: int
    tails: Array
    heads: Array

    @cached_property
    def adjacency(self) -> Adjacency:
        by_edge = Graph(np.arange(len(self.tails) + 1), self.tails.astype(NODE))
        indptr, edges = by_edge.transposed(self.nodes)
        return Adjacency(indptr, self.heads[edges].astype(NODE), edges)

    @cached_property
    def reversed(self) -> "Multigraph":
        return Multigraph(self.nodes, self.heads, self.tails)

    @cached_property
    def condensation(self) -> Condensation:
        return condense(Graph(*self.adjacency[:2]))

    def edges_in_cycles(self) -> Array:
        """The edges inside a strongly connected component, self-loops included."""
        component = self.condensation.component
        return np.flatnonzero(component[self.tails] == component[self.heads])

    def with_edges(self, kept: Array) -> "Multigraph":
        """The same nodes with only some edges, which are numbered anew in their order."""
        return Multigraph(self.nodes, self.tails[kept], self.heads[kept])

    def flags(self, nodes: Array) -> Array:
        """A Boolean for each node, which is true for these."""
        flagged = np.zeros(self.nodes, np.bool_)
        flagged[nodes] = True
        return flagged
