"""The order in which components become hubs. It decides the size of the labels."""

import numpy as np

from hopcut.graph.condensation import Condensation, heaviest_paths
from hopcut.graph.csr import NODE, Array, Graph, kernel

# Weights of the logarithms that make up a score. With a and b the ways into and out of a node,
# it joins a * b pairs at the price of a + b labels.
PATHS_PER_LABEL = 0.6
NEIGHBOUR_PAIRS = 0.5
NEIGHBOURS_PER_LABEL = 1.4
# Near the root of a tree a node labels nearly everything, and joins it to nearly nothing.
LOPSIDEDNESS = 0.5
# Neighbours on a chain score alike, and taking them in a row would cost labels quadratically.
NOISE = 0.42
# Shorter chains gain nothing from being split evenly.
LONG_CHAIN = 64


def order_hubs(
    condensed: Condensation, back: Graph, labelled: Array, identity: Array | None, seed: int
) -> Array:
    """The `labelled` components by falling score.

    A node's noise depends on its identity and the seed alone, so a small edit moves few nodes.
    """
    dag, centres = condensed.dag, condensed.representatives()
    ending, starting = heaviest_paths(*dag, np.ones(dag.nodes, NODE))
    arriving = _longest_path_counts(dag, starting, True)
    leaving = _longest_path_counts(back, ending, False)
    names = (centres if identity is None else identity[centres]).astype(np.uint64)
    pairs, per_label, uniform = _gains(
        dag.indptr, back.indptr, condensed.members.indptr, names, np.uint64(seed)
    )
    paths = arriving * leaving
    own = NEIGHBOUR_PAIRS * np.log(pairs) + NEIGHBOURS_PER_LABEL * np.log(per_label)
    own -= NOISE * np.log(-np.log(uniform))
    own -= LOPSIDEDNESS * np.log(paths) / np.minimum(arriving, leaving)
    score = own + PATHS_PER_LABEL * np.log(paths / (arriving + leaving))
    if starting.max(initial=0) >= LONG_CHAIN:
        chains = _chains(dag, starting, arriving, leaving)
        _split_evenly(*chains, labelled, arriving, leaving, own, score)
    # Sorting one word per node is faster than an indirect sort, and breaks ties by node.
    keys = ((128 - score) * 2**24).astype(np.uint64) << np.uint64(32) | centres.astype(np.uint64)
    keys = keys[labelled]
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
def _chains(dag: Graph, height: Array, arriving: Array, leaving: Array) -> tuple[Array, Array]:
    """Each node's next and previous on chains of the longest paths' busiest steps."""
    indptr, indices = dag
    after, before = np.full(len(height), -1, np.int32), np.full(len(height), -1, np.int32)
    for node in range(len(height)):
        best = -1
        for edge in range(indptr[node], indptr[node + 1]):
            child = indices[edge]
            if height[child] == height[node] - 1 and (best < 0 or leaving[child] > leaving[best]):
                best = child
        if best >= 0 and (before[best] < 0 or arriving[node] > arriving[before[best]]):
            if before[best] >= 0:
                after[before[best]] = -1
            after[node], before[best] = best, node
    return after, before


@kernel
def _split_evenly(
    after: Array,
    before: Array,
    labelled: Array,
    arriving: Array,
    leaving: Array,
    own: Array,
    score: Array,
) -> None:
    """Score each long chain from the top down, counting only the paths between earlier hubs.

    That draws each hub towards the middle of its stretch, which noise alone would not.
    """
    chain = np.empty(len(after), np.int32)
    for first in range(len(after)):
        length, node = 0, first if before[first] < 0 else -1
        while node >= 0:
            chain[length], node = node, after[node]
            length += 1
        if length < LONG_CHAIN:
            continue
        per_step = max(1.0, min(arriving[chain[length - 1]], leaving[chain[0]]) / length)
        stretches = [(-1, length, 100.0)]
        while len(stretches):
            low, high, ceiling = stretches.pop()
            best, chosen = -np.inf, -1
            for place in range(low + 1, high):
                node = chain[place]
                if labelled[node]:
                    ways_in = min(arriving[node], per_step * (place - low) if low >= 0 else np.inf)
                    ways_out = min(
                        leaving[node], per_step * (high - place) if high < length else np.inf
                    )
                    value = own[node] + PATHS_PER_LABEL * np.log(
                        ways_in * ways_out / (ways_in + ways_out)
                    )
                    if value > best:
                        best, chosen = value, place
            if chosen >= 0:
                best = min(best, ceiling - 1e-4)
                score[chain[chosen]] = best
                stretches.append((low, chosen, best))
                stretches.append((chosen, high, best))


@kernel
def _gains(
    out_ptr: Array, in_ptr: Array, member_ptr: Array, names: Array, seed: np.uint64
) -> tuple[Array, Array, Array]:
    """Pairs of neighbours, those per neighbour, and a random number between 0 and 1."""
    pairs, per_label = np.empty(len(names), np.float32), np.empty(len(names), np.float32)
    uniform = np.empty(len(names), np.float32)
    for node in range(len(names)):
        # Members count as neighbours both ways. That puts a large cycle first, where it has no
        # labels to copy to its members.
        size = member_ptr[node + 1] - member_ptr[node]
        fan_out = np.float32(out_ptr[node + 1] - out_ptr[node] + size)
        fan_in = np.float32(in_ptr[node + 1] - in_ptr[node] + size)
        pairs[node], per_label[node] = fan_in * fan_out, fan_in * fan_out / (fan_in + fan_out)
        mixed = (names[node] + seed * np.uint64(0xD1342543DE82EF95)) * np.uint64(0x9E3779B97F4A7C15)
        mixed = (mixed ^ mixed >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
        mixed = (mixed ^ mixed >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
        uniform[node] = (np.float32(mixed >> np.uint64(41)) + 0.5) / 2**23
    return pairs, per_label, uniform
