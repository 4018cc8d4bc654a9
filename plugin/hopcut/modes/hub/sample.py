"""The size that hub labels would have, from a sample of nodes, without building them."""

import numpy as np

from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.modes.hub.labels import UNRANKED, Ranked

LANES = 16
# Sweeps shrink from 32 to 4 as a graph grows, to keep about this many steps on each side.
STEPS = 20_000_000


def sampled_labels(
    ranked: Ranked, carriers: Array, upward: bool, random: np.random.Generator
) -> float:
    """The labels on one side of all `carriers`: a component for each node that keeps them."""
    if not len(carriers):
        return 0.0
    graph = ranked.forward if upward else ranked.backward
    sweeps = min(32, max(4, STEPS // (graph.edges + graph.nodes)))
    marks = (np.arange(sweeps * LANES) + random.random()) / (sweeps * LANES)
    samples = np.sort(carriers)[(marks * len(carriers)).astype(np.int64)].astype(NODE)
    found = sum(_count(graph, ranked.rank, lanes, upward) for lanes in samples.reshape(-1, LANES))
    return found / len(samples) * len(carriers)


@kernel
def _count(graph: Graph, rank: Array, samples: Array, ascending: bool) -> int:
    """A node is a sample's hub if it ranks before every other node on the paths between them."""
    indptr, indices = graph
    nodes = len(rank)
    best = np.full((nodes, LANES), UNRANKED, np.int32)  # UNRANKED while a sample has not arrived
    reached = np.zeros(nodes, np.bool_)
    for lane, sample in enumerate(samples):
        best[sample, lane] = min(rank[sample], UNRANKED - 1)
        reached[sample] = True
    found = 0
    for step in range(nodes):
        node = step if ascending else nodes - 1 - step
        if not reached[node]:
            continue
        for lane in range(LANES):
            if rank[node] < best[node, lane] < UNRANKED:
                best[node, lane] = rank[node]
                found += 1
        for edge in range(indptr[node], indptr[node + 1]):
            child = np.uint32(indices[edge])
            reached[child] = True
            for lane in range(LANES):
                best[child, lane] = min(best[child, lane], best[node, lane])
    return found
