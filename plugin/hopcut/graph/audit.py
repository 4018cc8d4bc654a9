"""An exact check of a shortcut against the graph's true closure, 512 sources at a time."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from hopcut.graph import bits, csr
from hopcut.graph.bits import BLOCK, ONE, WORDS
from hopcut.graph.condensation import Condensation, condense
from hopcut.graph.csr import Array, Graph, kernel
from hopcut.graph.runner import Runner, split
from hopcut.graph.search import distances

# A leg of a route says which layers may be followed, and for how many hops.
ORIGINAL, FIRST, SECOND = 1, 2, 4
PROBES = 4
Route = Sequence[tuple[int, int]]


class Findings(NamedTuple):
    false_pairs: Array  # shortcuts that are not true pairs, one a row
    far_pairs: Array  # true pairs that the route does not join, at most `keep` of them
    far_count: int
    most_hops: int  # that one leg of the route took to find anything


def audit(
    graph: Graph, layers: Sequence[Graph], route: Route, runner: Runner, keep: int = 1
) -> Iterator[Findings]:
    """Findings for one range of sources after another, so that a caller may stop early."""
    condensed = condense(graph)
    graphs = (graph, *layers, csr.empty(graph.nodes))[:3]
    legs = np.array([(mask, min(hops, graph.nodes)) for mask, hops in route], np.int64)
    # Topological neighbours share most of what they reach, so their bits travel together.
    tasks = split(condensed.members.indices, runner, BLOCK)
    return runner.map(_audit_part, (condensed, graphs, legs, keep), tasks)


def within(graph: Graph, added: Graph, hops: int, runner: Runner) -> bool:
    """Whether every true pair of `graph` is at most `hops` apart once `added` is added."""
    # A few single searches mostly find a far pair, for a small part of the exact check's cost.
    if not added.edges and graph.edges:
        order = condense(graph).members.indices
        for source in order[graph.degrees()[order] > 0][:PROBES]:
            if distances(graph, np.array([source]), hops + 1).max() > hops:
                return False
    parts = audit(graph, [added], [(ORIGINAL | FIRST, hops)], runner)
    return not any(part.far_count for part in parts)


def diameter(graph: Graph, added: Graph, runner: Runner) -> int:
    """The most hops between a true pair once `added` is added."""
    parts = audit(graph, [added], [(ORIGINAL | FIRST, graph.nodes)], runner)
    return max((part.most_hops for part in parts), default=0)


def _audit_part(
    shared: tuple[Condensation, tuple[Graph, ...], Array, int], sources: Array
) -> Findings:
    false_pairs, far_pairs, *counts = _audit(*shared, sources)
    return Findings(np.array(false_pairs[1:]), np.array(far_pairs[1:]), *counts)


@kernel
def _audit(
    condensed: Condensation, graphs: tuple[Graph, ...], legs: Array, keep: int, sources: Array
) -> tuple[list[tuple[int, int]], list[tuple[int, int]], int, int]:
    """Both lists start with a placeholder that gives numba their type."""
    component, members, dag = condensed
    truth, truth_used = bits.bit_rows(len(dag.indptr) - 1)
    joined, joined_used = bits.bit_rows(len(component))
    fresh, arrived = bits.bit_rows(len(component)), bits.bit_rows(len(component))
    nodes = np.empty(len(component), np.int32)
    false_pairs, far_pairs, far_count, most_hops = [(0, 0)], [(0, 0)], 0, 0
    for first in range(0, len(sources), BLOCK):
        block = sources[first : first + BLOCK]
        for bit, source in enumerate(block):
            bits.set_bit(truth, truth_used, component[source], bit)
            bits.set_bit(joined, joined_used, source, bit)
        bits.spread(dag, truth, truth_used, truth, truth_used)
        for layer in range(1, 3):
            indptr, indices = graphs[layer]
            for bit, source in enumerate(block):
                for target in indices[indptr[source] : indptr[source + 1]]:
                    group = component[target]
                    true = truth[group, bit >> 6] >> np.uint64(bit & 63) & ONE
                    if not (true and bits.in_use(truth_used, group)) and len(false_pairs) == 1:
                        false_pairs.append((int(source), int(target)))
        for leg in range(len(legs)):
            hops = _travel(
                graphs, legs[leg, 0], legs[leg, 1], (joined, joined_used), fresh, arrived, nodes
            )
            most_hops = max(most_hops, hops)
        for group in nodes[: bits.list_used(truth_used, nodes)]:
            for slot in range(members.indptr[group], members.indptr[group + 1]):
                target = members.indices[slot]
                reached = bits.in_use(joined_used, target)
                for word in range(WORDS):
                    missing = truth[group, word]
                    if reached:
                        missing &= ~joined[target, word]
                    while missing:
                        far_count += 1
                        if len(far_pairs) <= keep:
                            source = block[word * 64 + np.int64(trailing_zeros(missing))]
                            far_pairs.append((int(source), int(target)))
                        missing &= missing - ONE
        truth_used[:] = 0
        joined_used[:] = 0
    return false_pairs, far_pairs, far_count, most_hops


@kernel
def _travel(
    graphs: tuple[Graph, ...],
    layers: int,
    hops: int,
    joined: tuple[Array, Array],
    fresh: tuple[Array, Array],
    arrived: tuple[Array, Array],
    nodes: Array,
) -> int:
    """Extend `joined` by `hops` rounds, and return how many of them found something.

    Only bits that are new at a node travel on from it.
    """
    rows, used = joined
    for hop in range(hops):
        frontier = fresh if hop else joined
        arrived[1][:] = 0
        for layer in range(3):
            if layers >> layer & 1:
                bits.spread(graphs[layer], frontier[0], frontier[1], arrived[0], arrived[1])
        fresh[1][:] = 0
        if not _absorb(arrived[0], nodes[: bits.list_used(arrived[1], nodes)], rows, used, fresh):
            return hop
    return hops


@kernel
def _absorb(
    arrived: Array, nodes: Array, rows: Array, used: Array, fresh: tuple[Array, Array]
) -> bool:
    fresh_rows, fresh_used = fresh
    changed = False
    for node in nodes:
        flag = ONE << np.uint64(node & 63)
        if not used[node >> 6] & flag:
            used[node >> 6] |= flag
            for word in range(WORDS):
                rows[node, word] = 0
        news = np.uint64(0)
        for word in range(WORDS):
            fresh_rows[node, word] = arrived[node, word] & ~rows[node, word]
            rows[node, word] |= arrived[node, word]
            news |= fresh_rows[node, word]
        if news:
            fresh_used[node >> 6] |= flag
            changed = True
    return changed
