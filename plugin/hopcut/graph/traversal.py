"""Breadth-first search from several starts, with stops and a limit on hops."""

from typing import NamedTuple

import numpy as np

from hopcut.graph.csr import NODE, Array, kernel
from hopcut.graph.multigraph import Adjacency, Multigraph

# More hops than any path has, and still small enough to be added to itself.
UNREACHED = 2**40


class Visits(NamedTuple):
    """The visits of one search, nearest first. Each array has an entry for each visit."""

    node: Array
    start: Array
    hops: Array
    previous: Array  # the visit before it on its path, or -1 for a start
    edge: Array  # the edge from that visit

    def edges_to(self, visit: int) -> Array:
        """The edges of the path from its start."""
        return edges_back(self.previous, self.edge, visit)


def search(
    graph: Multigraph, starts: Array, stops: Array, max_hops: int | None, visits_per_node: int = 1
) -> Visits:
    """Visit each node from its `visits_per_node` nearest starts.

    A node flagged in `stops` is visited, but its edges are followed only from the start that it is.
    """
    most = graph.nodes if max_hops is None else max_hops
    starts = np.unique(starts).astype(NODE)
    return Visits(*_search(graph.adjacency, starts, stops, most, visits_per_node))


def hops_from(graph: Multigraph, starts: Array, stops: Array, max_hops: int | None) -> Array:
    """Each node's hops from the nearest start, or `UNREACHED`."""
    visits = search(graph, starts, stops, max_hops)
    hops = np.full(graph.nodes, UNREACHED)
    hops[visits.node] = visits.hops
    return hops


def relatives(
    graph: Multigraph, starts: Array, stops: Array, max_hops: int | None, include_self: bool
) -> tuple[Visits, Array]:
    """A search, and its first visit to each descendant of a start.

    Unless `include_self`, a start is a descendant only of the others. Its nearest start is itself,
    so the search keeps the second nearest too.
    """
    twice = not include_self and len(starts) > 1
    visits = search(graph, starts, stops, max_hops, 2 if twice else 1)
    found = np.flatnonzero((visits.hops > 0) | include_self)
    if twice:
        found = np.sort(found[np.unique(visits.node[found], return_index=True)[1]])
    return visits, found


def lowest(graph: Multigraph, members: Array) -> Array:
    """Those of the members that no other one reaches, except from within their own cycle."""
    behind = hops_from(graph, members, np.zeros(graph.nodes, np.bool_), None) < UNREACHED
    component = graph.condensation.component
    entering = behind[graph.tails] & (component[graph.tails] != component[graph.heads])
    return members[~np.isin(component[members], component[graph.heads[entering]])]


def a_cycle(graph: Multigraph) -> Array:
    """The nodes round one cycle or self-loop, with the first again at the end. Empty if none."""
    closing = graph.edges_in_cycles()[:1]
    if not len(closing):
        return closing
    visits = search(graph, graph.heads[closing], np.zeros(graph.nodes, np.bool_), None)
    edges = visits.edges_to(int(np.argmax(visits.node == graph.tails[closing])))
    return np.concatenate([graph.tails[closing], graph.heads[closing], graph.heads[edges]])


@kernel
def _search(
    graph: Adjacency, starts: Array, stops: Array, max_hops: int, visits_per_node: int
) -> tuple[Array, Array, Array, Array, Array]:
    """`visited` counts each node's visits, at most two, and `first` has the start of its first."""
    indptr, heads, edges = graph
    nodes = len(indptr) - 1
    room = nodes * visits_per_node
    node, start, hops = np.empty(room, NODE), np.empty(room, NODE), np.empty(room, NODE)
    previous, edge = np.empty(room, np.int64), np.empty(room, np.int64)
    visited, first = np.zeros(nodes, np.uint8), np.empty(nodes, NODE)
    size = at = 0
    for each in starts:
        node[size], start[size], hops[size], previous[size], edge[size] = each, each, 0, -1, -1
        visited[each], first[each] = 1, each
        size += 1
    while at < size and hops[at] < max_hops:
        if hops[at] == 0 or not stops[node[at]]:
            for slot in range(indptr[node[at]], indptr[node[at] + 1]):
                head = heads[slot]
                if visited[head] == 0:
                    first[head] = start[at]
                elif visited[head] == visits_per_node or first[head] == start[at]:
                    continue
                visited[head] += 1
                node[size], start[size], hops[size] = head, start[at], hops[at] + 1
                previous[size], edge[size] = at, edges[slot]
                size += 1
        at += 1
    return node[:size], start[:size], hops[:size], previous[:size], edge[:size]


@kernel
def edges_back(previous: Array, edge: Array, last: int) -> Array:
    """The edges that lead to step `last`, where each step has a `previous` one or else -1."""
    length, step = 0, last
    while previous[step] >= 0:
        length, step = length + 1, previous[step]
    path = np.empty(length, np.int64)
    for place in range(length - 1, -1, -1):
        path[place], last = edge[last], previous[last]
    return path
