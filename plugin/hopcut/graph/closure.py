"""Passes over the components in topological order: levels, counts and redundant edges.

Exact counts and redundant edges take one sweep of the edges for each 512 nodes.
"""

import numpy as np

from hopcut.graph.bits import BLOCK, ONE, WORDS, bit_rows, in_use, list_used, set_bit, spread
from hopcut.graph.condensation import heaviest_paths
from hopcut.graph.csr import NODE, Array, Graph, from_pairs, inlined, kernel
from hopcut.graph.multigraph import Multigraph
from hopcut.graph.runner import Threads
from hopcut.graph.sizes import reach_sizes


def levels(graph: Multigraph) -> tuple[Array, Array]:
    """The longest path into each node and the longest out of it, where a cycle is one node."""
    component, _, dag = graph.condensation
    into, out_of = heaviest_paths(*dag, np.ones(dag.nodes, NODE))
    return into[component] - 1, out_of[component] - 1


def counts(graph: Multigraph, counted: Array, error: float | None) -> tuple[Array, Array]:
    """How many of the flagged nodes each node reaches, and how many reach it, itself included."""
    if error is not None:
        plain, random = Graph(*graph.adjacency[:2]), np.random.default_rng(0)
        ahead, behind = reach_sizes(plain, error, random, Threads(1), np.flatnonzero(counted))
        return np.rint(ahead).astype(np.int64), np.rint(behind).astype(np.int64)
    component, _, dag = graph.condensation
    last = dag.nodes - 1
    mirrored = from_pairs(dag.nodes, last - dag.indices, last - dag.sources())
    ahead = _reached_by(mirrored, last - component[counted])[last - component]
    return ahead, _reached_by(dag, component[counted])[component]


def _reached_by(dag: Graph, origins: Array) -> Array:
    totals, origins = np.zeros(dag.nodes, np.int64), np.sort(origins).astype(NODE)
    rows, used = bit_rows(dag.nodes)
    for first in range(0, len(origins), BLOCK):
        _count_block(dag, origins[first : first + BLOCK], rows, used, totals)
    return totals


@kernel
def _count_block(dag: Graph, origins: Array, rows: Array, used: Array, totals: Array) -> None:
    used[:] = 0
    for bit, origin in enumerate(origins):
        set_bit(rows, used, origin, bit)
    spread(dag, rows, used, rows, used)
    reached = np.empty(len(totals), NODE)
    for node in reached[: list_used(used, reached)]:
        for word in range(WORDS):
            totals[node] += _ones(rows[node, word])


@inlined
def _ones(word: np.uint64) -> np.int64:
    """The compiler turns this idiom into one instruction."""
    count = np.int64(0)
    while word:
        word &= word - ONE
        count += 1
    return count


def redundant(graph: Multigraph) -> Array:
    """Edges that can all go together with no reachable pair lost. None is inside a cycle."""
    component, _, dag = graph.condensation
    implied = np.zeros(dag.edges, np.bool_)
    near, far = bit_rows(dag.nodes), bit_rows(dag.nodes)
    for first in range(0, dag.nodes, BLOCK):
        _imply_block(dag, first, min(first + BLOCK, dag.nodes), near, far, implied)
    place = dag.positions(component[graph.tails], component[graph.heads])
    crossing = np.flatnonzero(place >= 0)
    needed = crossing[np.unique(place[crossing], return_index=True)[1]][~implied]
    return np.setdiff1d(crossing, needed, assume_unique=True)


@kernel
def _imply_block(
    dag: Graph,
    first: int,
    last: int,
    near: tuple[Array, Array],
    far: tuple[Array, Array],
    implied: Array,
) -> None:
    """`near` gets the nodes of the block that reach each node, and `far` those with 2+ edges."""
    indptr, indices = dag
    (near_rows, near_used), (far_rows, far_used) = near, far
    near_used[:] = 0
    far_used[:] = 0
    for node in range(first, last):
        for child in indices[indptr[node] : indptr[node + 1]]:
            set_bit(near_rows, near_used, child, node - first)
    spread(dag, near_rows, near_used, near_rows, near_used)
    spread(dag, near_rows, near_used, far_rows, far_used)
    for node in range(first, last):
        word, bit = (node - first) >> 6, ONE << np.uint64((node - first) & 63)
        for edge in range(indptr[node], indptr[node + 1]):
            child = indices[edge]
            implied[edge] = in_use(far_used, child) and (far_rows[child, word] & bit) != 0
