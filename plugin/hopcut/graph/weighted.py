"""Passes over weighted edges: values rolled up along paths, and cheapest paths."""

import heapq

import numpy as np

from hopcut.graph.csr import Array, inlined, kernel
from hopcut.graph.multigraph import Adjacency, Multigraph
from hopcut.graph.traversal import edges_back


def roll_up(graph: Multigraph, weights: Array, starts: Array, along: str, across: str) -> Array:
    """Combine the weights `along` each path from a start, and the paths `across` each node.

    A graph with cycles needs `sum`, `min` and no negative weight. An overflow is not finite.
    """
    if len(graph.edges_in_cycles()):
        return _cheapest(graph, weights, starts)[0]
    order, begins = graph.condensation.members.indices, graph.flags(starts)
    if across == "sum":
        return _totals(graph.adjacency, weights, order, begins, along == "product")
    least, most = _extremes(graph.adjacency, weights, order, begins, along == "product")
    return least if across == "min" else most


def cheapest_path(
    graph: Multigraph, weights: Array, source: int, target: int, max_hops: int | None
) -> tuple[float, Array]:
    """Its cost and its edges. There must be a path, and no negative weight if there is a cycle."""
    cost, previous, edge = _cheapest(graph, weights, np.array([source]))
    path = edges_back(previous, edge, target)
    if max_hops is None or len(path) <= max_hops:
        return cost[target], path
    cost, step, previous, edge = _in_rounds(graph.adjacency, weights, source, max_hops)
    return cost[target], edges_back(previous, edge, step[target])


def _cheapest(graph: Multigraph, weights: Array, starts: Array) -> tuple[Array, Array, Array]:
    rank = graph.condensation.component
    return _settle(graph.adjacency, weights, starts.astype(np.int64), rank.astype(np.int64))


@inlined
def _times(value: float, weight: float) -> float:
    """An overflow that a zero wipes out does no harm."""
    return 0.0 if weight == 0 else value * weight


@kernel
def _totals(graph: Adjacency, weights: Array, order: Array, begins: Array, product: bool) -> Array:
    """A sum along paths adds an edge's weight once for each of the `paths` that lead to it."""
    indptr, heads, edges = graph
    paths = begins.astype(np.float64)
    total = paths.copy() if product else np.zeros(len(paths))
    for node in order:
        for slot in range(indptr[node], indptr[node + 1]):
            head, weight = heads[slot], weights[edges[slot]]
            if product:
                total[head] += _times(total[node], weight)
            else:
                total[head] += total[node] + _times(paths[node], weight)
                paths[head] += paths[node]
    return total


@kernel
def _extremes(
    graph: Adjacency, weights: Array, order: Array, begins: Array, product: bool
) -> tuple[Array, Array]:
    """Both are kept, since a negative factor turns the least into the most."""
    indptr, heads, edges = graph
    empty = 1.0 if product else 0.0
    least, most = np.where(begins, empty, np.inf), np.where(begins, empty, -np.inf)
    for node in order:
        for slot in range(indptr[node], indptr[node + 1]):
            head, weight = heads[slot], weights[edges[slot]]
            for value in (least[node], most[node]):
                onward = _times(value, weight) if product else value + weight
                least[head], most[head] = min(least[head], onward), max(most[head], onward)
    return least, most


@kernel
def _settle(
    graph: Adjacency, weights: Array, starts: Array, rank: Array
) -> tuple[Array, Array, Array]:
    """Dijkstra's algorithm, one component after another, so edges between them may be negative.

    It gives each node's cost, the node before it or -1, and the edge from there.
    """
    indptr, heads, edges = graph
    cost = np.full(len(rank), np.inf)
    previous, edge = np.full(len(rank), -1), np.full(len(rank), -1)
    seen = np.zeros(len(rank), np.bool_)
    heap = [(rank[start], 0.0, start) for start in starts]
    heapq.heapify(heap)
    for start in starts:
        cost[start], seen[start] = 0.0, True
    while heap:
        _, so_far, node = heapq.heappop(heap)
        if so_far > cost[node]:
            continue
        for slot in range(indptr[node], indptr[node + 1]):
            head, onward = np.int64(heads[slot]), so_far + weights[edges[slot]]
            if onward < cost[head] or not seen[head]:
                cost[head], previous[head], edge[head], seen[head] = onward, node, edges[slot], True
                heapq.heappush(heap, (rank[head], onward, head))
    return cost, previous, edge


@kernel
def _in_rounds(
    graph: Adjacency, weights: Array, source: int, rounds: int
) -> tuple[Array, Array, Array, Array]:
    """Bellman and Ford's algorithm, where each round adds one edge.

    Each improvement is a step, with a `previous` step and an `edge`. `latest` has each node's last.
    """
    indptr, heads, edges = graph
    cost, latest = np.full(len(indptr) - 1, np.inf), np.full(len(indptr) - 1, -1)
    cost[source], latest[source] = 0.0, 0
    nodes, previous, edge = [source], [-1], [-1]
    first = 0
    for _ in range(rounds):
        last = len(nodes)
        costs = [cost[node] for node in nodes[first:last]]
        for step in range(first, last):
            for slot in range(indptr[nodes[step]], indptr[nodes[step] + 1]):
                head, onward = heads[slot], costs[step - first] + weights[edges[slot]]
                if onward < cost[head] or latest[head] < 0:
                    if latest[head] < last:
                        latest[head] = len(nodes)
                        nodes.append(head)
                        previous.append(-1)
                        edge.append(-1)
                    cost[head] = onward
                    previous[latest[head]], edge[latest[head]] = step, edges[slot]
        first = last
    return cost, latest, np.array(previous), np.array(edge)
