"""Cohen's size estimates: how many nodes each node reaches, from the least random ranks it sees."""

import math

import numpy as np

from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.runner import Runner

# The stated error is this many standard deviations.
CONFIDENCE = 3.0
# Independent ranks per node in the truncated estimate. Its deviation is 1 / sqrt(LANES - 2).
LANES = 32


def reach_sizes(
    graph: Graph,
    error: float,
    random: np.random.Generator,
    runner: Runner,
    counted: Array | None = None,
) -> tuple[Array, Array]:
    """Sizes of each node's successor and predecessor sets, the node included.

    With `counted`, the sets hold only those nodes.
    Sets smaller than `(CONFIDENCE / error) ** 2` are counted exactly.
    """
    component, _, dag = condense(graph)
    sketch = min(math.ceil(min(CONFIDENCE / error, 2**31) ** 2) + 2, graph.nodes + 1)
    ranked = component[random.permutation(graph.nodes if counted is None else counted)]
    outward, inward = runner.map(_sizes_part, (dag, ranked, sketch), [True, False])
    return outward[component], inward[component]


def _sizes_part(shared: tuple[Graph, Array, int], outward: bool) -> Array:
    dag, ranked, sketch = shared
    return _bottom_k(dag.transposed() if outward else dag, ranked, sketch)


@kernel
def _bottom_k(graph: Graph, ranked: Array, sketch: int) -> Array:
    """Each rank in turn is announced along `graph` to nodes that have heard fewer than `sketch`."""
    indptr, indices = graph
    nodes = len(indptr) - 1
    sizes = np.zeros(nodes)
    heard = np.zeros(nodes, np.int32)
    latest = np.full(nodes, -1, np.int32)  # the last rank heard; beyond every rank once full
    stack = np.empty(nodes, np.int32)
    for rank, start in enumerate(ranked):
        if latest[start] >= rank:
            continue
        latest[start] = rank
        stack[0] = start
        top = 1
        while top:
            top -= 1
            node = np.uint32(stack[top])
            heard[node] += 1
            if heard[node] == sketch:
                latest[node] = len(ranked)
                sizes[node] = (sketch - 1) * len(ranked) / rank
            for edge in range(np.uint64(indptr[node]), np.uint64(indptr[node + 1])):
                child = np.uint32(indices[edge])
                if latest[child] < rank:
                    latest[child] = rank
                    stack[top] = child
                    top += 1
    return np.maximum(sizes, heard)


def ball_sizes(
    graph: Graph, back: Graph, radius: int, random: np.random.Generator, runner: Runner
) -> tuple[Array, Array]:
    """Sizes of each node's outgoing and incoming balls of `radius`; `back` is the transpose."""
    seed = int(random.integers(2**63))
    outward, inward = runner.map(_balls_part, ((back, graph), radius, seed), [0, 1])
    return outward, inward


def _balls_part(shared: tuple[tuple[Graph, Graph], int, int], side: int) -> Array:
    graphs, radius, seed = shared
    graph = graphs[side]
    least = np.random.default_rng(seed).standard_exponential((graph.nodes, LANES), np.float32)
    _spread_least(graph, least, radius, np.arange(graph.nodes, dtype=NODE))
    return np.clip((LANES - 1) / least.sum(axis=1, dtype=np.float64), 1, max(1, graph.nodes))


@kernel
def _spread_least(graph: Graph, least: Array, rounds: int, frontier: Array) -> None:
    indptr, indices = graph
    before = least.copy()  # what a node knew when the round began, so a rank moves one hop
    queued = np.zeros(len(least), np.bool_)
    following = np.empty_like(frontier)
    size = len(frontier)
    for _ in range(rounds):
        count = 0
        for node in frontier[:size]:
            for child in indices[indptr[node] : indptr[node + 1]]:
                lowered = False
                for lane in range(LANES):
                    lowered |= before[node, lane] < least[child, lane]
                    least[child, lane] = min(before[node, lane], least[child, lane])
                if lowered and not queued[child]:
                    queued[child] = True
                    following[count] = child
                    count += 1
        if not count:
            return
        for node in following[:count]:
            queued[node] = False
            for lane in range(LANES):
                before[node, lane] = least[node, lane]
        frontier, following, size = following, frontier, count
