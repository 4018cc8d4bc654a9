"""Breadth-first searches."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from hopcut.graph.csr import NODE, Array, Graph, kernel

# Below this many edges, handing a level to other threads costs more than scanning it.
EDGES_WORTH_SHARING = 100_000


def distances(graph: Graph, starts: Array, radius: int | None = None) -> Array:
    """Hops from the nearest start to each node, or -1 if none is within `radius`."""
    found = np.full(graph.nodes, -1, NODE)
    queue = np.empty(graph.nodes, NODE)
    grow_ball(graph, starts.astype(NODE), graph.nodes if radius is None else radius, found, queue)
    return found


@kernel
def grow_ball(graph: Graph, starts: Array, radius: int, distance: Array, queue: Array) -> int:
    """Visit nodes whose `distance` is -1, list them in `queue`, and return their number."""
    indptr, indices = graph
    head = size = 0
    for start in starts:
        if distance[start] == -1:
            distance[start] = 0
            queue[size] = start
            size += 1
    while head < size and distance[queue[head]] < radius:
        node = queue[head]
        head += 1
        for edge in range(indptr[node], indptr[node + 1]):
            if distance[indices[edge]] == -1:
                distance[indices[edge]] = distance[node] + 1
                queue[size] = indices[edge]
                size += 1
    return size


def level_synchronous(layers: Sequence[Graph], source: int, threads: int) -> tuple[Array, int]:
    """What `source` reaches over all `layers`, and how many rounds found something new."""
    seen = np.zeros(layers[0].nodes, np.uint8)
    seen[source] = 2
    found = np.empty((threads, len(seen)), NODE)
    frontier = np.array([source], NODE)

    def expand(thread: int, share: Array) -> Array:
        count = 0
        for layer in layers:
            count = _expand(layer, share, seen, found[thread], count)
        return found[thread, :count]

    rounds = -1
    with ThreadPoolExecutor(threads) as pool:
        while len(frontier):
            rounds += 1
            work = np.cumsum(sum(g.indptr[frontier + 1] - g.indptr[frontier] for g in layers))
            if threads == 1 or work[-1] < EDGES_WORTH_SHARING:
                parts = [expand(0, frontier)]
            else:
                cuts = np.searchsorted(work, work[-1] * np.arange(1, threads) // threads)
                parts = list(pool.map(expand, range(threads), np.split(frontier, cuts)))
            frontier = _settle(np.concatenate(parts), seen)
    return np.flatnonzero(seen), rounds


@kernel
def _expand(graph: Graph, frontier: Array, seen: Array, found: Array, count: int) -> int:
    # Threads race on `seen`. At worst two of them list one node, which `_settle` mends.
    indptr, indices = graph
    for node in frontier:
        for edge in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
            child = np.uint32(indices[edge])
            if not seen[child]:
                seen[child] = 1
                found[count] = child
                count += 1
    return count


@kernel
def _settle(found: Array, seen: Array) -> Array:
    count = 0
    for node in found:
        if seen[node] == 1:
            seen[node] = 2
            found[count] = node
            count += 1
    return found[:count]


def search_costs(graph: Graph, reach: Array, samples: int, random: np.random.Generator) -> Array:
    """Edges that a search from both ends reads, for pairs of which half are reachable.

    `reach` estimates each node's descendants, and weighs the sources of the reachable pairs.
    """
    if not graph.edges:
        return np.empty(0)
    sources, targets = sample_pairs(graph, reach, samples, random)
    return _two_way_costs(graph, graph.transposed(), sources, targets)


def sample_pairs(
    graph: Graph, reach: Array, count: int, random: np.random.Generator
) -> tuple[Array, Array]:
    """Pairs of which every other one is reachable, and the rest are drawn at random."""
    sources, targets = random.integers(graph.nodes, size=(2, count)).astype(NODE)
    sources[::2] = random.choice(graph.nodes, len(sources[::2]), p=reach / reach.sum())
    distance, queue = np.full(graph.nodes, -1, NODE), np.empty(graph.nodes, NODE)
    for pair in range(0, count, 2):
        size = grow_ball(graph, sources[pair : pair + 1], graph.nodes, distance, queue)
        targets[pair] = queue[random.integers(min(1, size - 1), size)]
        distance[queue[:size]] = -1
    return sources, targets


@kernel
def _two_way_costs(forward: Graph, backward: Graph, sources: Array, targets: Array) -> Array:
    nodes = len(forward.indptr) - 1
    marks, queues = np.full((2, nodes), -1, np.int32), np.empty((2, nodes), np.int32)
    costs = np.zeros(len(sources))
    for pair in range(len(sources)):
        heads, sizes = np.zeros(2, np.int64), np.ones(2, np.int64)
        queues[0, 0], queues[1, 0] = sources[pair], targets[pair]
        marks[0, sources[pair]] = marks[1, targets[pair]] = pair
        met = sources[pair] == targets[pair]
        while not met and heads[0] < sizes[0] and heads[1] < sizes[1]:
            side = int(sizes[1] - heads[1] < sizes[0] - heads[0])
            indptr, indices = backward if side else forward
            first, heads[side] = heads[side], sizes[side]
            for node in queues[side, first : heads[side]]:
                for child in indices[indptr[node] : indptr[node + 1]]:
                    costs[pair] += not met
                    met |= marks[1 - side, child] == pair
                    if marks[side, child] != pair:
                        marks[side, child], queues[side, sizes[side]] = pair, child
                        sizes[side] += 1
    return costs
