"""The scope of a question: the nodes and edges that paths from sources, or to targets, may use."""

from typing import NamedTuple

import numpy as np

from hopcut.graph.csr import Array
from hopcut.graph.multigraph import Multigraph
from hopcut.graph.traversal import UNREACHED, hops_from


class Scope(NamedTuple):
    """A subgraph with numbers of its own."""

    graph: Multigraph
    nodes: Array  # ascending: the number that each node has in the whole graph
    edges: Array  # the same for edges


def scope(
    graph: Multigraph,
    sources: Array | None,
    targets: Array | None,
    stops: Array,
    max_hops: int | None,
) -> Scope:
    """With neither sources nor targets, it has every edge that does not leave a stop."""
    if sources is not None and targets is not None:
        nodes, edges = _between(graph, sources, targets, stops, max_hops)
    elif sources is not None:
        nodes, edges = _ahead(graph, sources, stops, max_hops)
    elif targets is not None:
        nodes, edges = _ahead(graph.reversed, targets, stops, max_hops)
    else:
        edges = ~stops[graph.tails]
        nodes = graph.flags(graph.tails[edges]) | graph.flags(graph.heads[edges])
    number = np.cumsum(nodes) - 1
    part = Multigraph(int(nodes.sum()), number[graph.tails[edges]], number[graph.heads[edges]])
    return Scope(part, np.flatnonzero(nodes), np.flatnonzero(edges))


def _ahead(
    graph: Multigraph, starts: Array, stops: Array, max_hops: int | None
) -> tuple[Array, Array]:
    hops = hops_from(graph, starts, stops, max_hops)
    left = (hops < (UNREACHED if max_hops is None else max_hops)) & ((hops == 0) | ~stops)
    return hops < UNREACHED, left[graph.tails]


def _between(
    graph: Multigraph, sources: Array, targets: Array, stops: Array, max_hops: int | None
) -> tuple[Array, Array]:
    """The union over single sources. Only those that are stops need a search of their own."""
    most = UNREACHED - 1 if max_hops is None else max_hops
    nodes, edges = np.zeros(graph.nodes, np.bool_), np.zeros(len(graph.tails), np.bool_)
    for some in (sources[~stops[sources]], *sources[stops[sources]].reshape(-1, 1)):
        ahead = hops_from(graph, some, stops, max_hops)
        usable = np.flatnonzero(((ahead < UNREACHED) & ((ahead == 0) | ~stops))[graph.tails])
        part = graph.with_edges(usable)
        behind = hops_from(part.reversed, targets, np.zeros_like(stops), max_hops)
        nodes |= ahead + behind <= most
        edges[usable] |= ahead[part.tails] + 1 + behind[part.heads] <= most
    return nodes, edges
