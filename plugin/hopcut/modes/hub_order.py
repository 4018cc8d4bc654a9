"""The order in which components become hubs. It decides the size of the labels."""

import numpy as np

from hopcut.graph.condensation import Condensation, heaviest_paths
from hopcut.graph.csr import NODE, Array, Graph, kernel

# Weights of the logarithms that make up a score. With a and b the ways into and out of a node,
# it joins a * b pairs at the price of a + b labels.
PATHS_PER_LABEL = 0.4
NEIGHBOUR_PAIRS = 0.5
NEIGHBOURS_PER_LABEL = 1.4
# Neighbours on a chain score alike, and taking them in a row would cost labels quadratically.
NOISE = 0.35


def order_hubs(condensed: Condensation, back: Graph, identity: Array | None, seed: int) -> Array:
    """Components by falling score. A node's noise depends on its identity and the seed alone."""
    dag, centres = condensed.dag, condensed.representatives()
    ending, starting = heaviest_paths(*dag, np.ones(dag.nodes, NODE))
    arriving = _longest_path_counts(dag, starting, True)
    leaving = _longest_path_counts(back, ending, False)
    names = (centres if identity is None else identity[centres]).astype(np.uint64)
    gains, uniform = _gains(
        dag.indptr, back.indptr, condensed.members.indptr, arriving, leaving, names, np.uint64(seed)
    )
    score = np.array([PATHS_PER_LABEL, NEIGHBOUR_PAIRS, NEIGHBOURS_PER_LABEL], np.float32)
    np.log(gains, out=gains)
    gains *= score[:, None]
    cost = np.float32(NOISE) * np.log(-np.log(uniform)) - gains.sum(axis=0)
    # Sorting one word per node is faster than an indirect sort, and breaks ties by node.
    keys = ((cost + 64) * 2**24).astype(np.uint64) << np.uint64(32) | centres.astype(np.uint64)
    keys.sort()
    return condensed.component[keys.astype(np.uint32)]


@kernel
def _longest_path_counts(graph: Graph, height: Array, ascending: bool) -> Array:
    """Send a walker from every node down a longest path, split at ties; count who passes where.

    Longest paths keep to a graph's trunk, through which most pairs can be joined.
    """
    indptr, indices = graph
    passing = np.ones(len(height), np.float32)
    for step in range(len(height)):
        node = step if ascending else len(height) - 1 - step
        ties = 0
        for edge in range(indptr[node], indptr[node + 1]):
            ties += height[indices[edge]] == height[node] - 1
        for edge in range(indptr[node], indptr[node + 1]):
            if height[indices[edge]] == height[node] - 1:
                passing[indices[edge]] += passing[node] / np.float32(ties)
    return passing


@kernel
def _gains(
    out_ptr: Array,
    in_ptr: Array,
    member_ptr: Array,
    arriving: Array,
    leaving: Array,
    names: Array,
    seed: np.uint64,
) -> tuple[Array, Array]:
    gains, uniform = np.empty((3, len(names)), np.float32), np.empty(len(names), np.float32)
    for node in range(len(names)):
        # Members count as neighbours both ways. That puts a large cycle first, where it has no
        # labels to copy to its members.
        size = member_ptr[node + 1] - member_ptr[node]
        fan_out = np.float32(out_ptr[node + 1] - out_ptr[node] + size)
        fan_in = np.float32(in_ptr[node + 1] - in_ptr[node] + size)
        gains[0, node] = arriving[node] * leaving[node] / (arriving[node] + leaving[node])
        gains[1, node] = fan_in * fan_out
        gains[2, node] = fan_in * fan_out / (fan_in + fan_out)
        mixed = (names[node] + seed * np.uint64(0xD1342543DE82EF95)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        uniform[node] = (np.float32(mixed >> np.uint64(41)) + 0.5) / 2**23
    return gains, uniform
