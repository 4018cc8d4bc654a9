"""A directed low-diameter decomposition by ball carving, and the cover made from it."""

import math
from collections.abc import Iterator

import numpy as np

from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph, kernel
from hopcut.graph.search import grow_ball

# The paper's c in a diameter of c d log^2 n.
WIDTH = 8


def decompose(graph: Graph, diameter: int, random: np.random.Generator) -> Graph:
    """`graph` less some edges, so that no strong component is wider than `diameter`.

    A component stays whole if one node is within half the diameter of all others, both ways.
    From any other, balls of geometrically distributed radius are cut off, which removes an edge
    with probability about log(n) / diameter for each level of splitting.
    """
    half = diameter // 2
    rate = min(1.0, 2 * math.log(graph.nodes + 2) / (half + 1))
    while True:
        condensed = condense(graph)
        if condensed.acyclic:
            return graph
        sources = graph.sources()
        inner = condensed.component[sources] == condensed.component[graph.indices]
        cycles = graph.filtered(inner)
        centres = random.permutation(graph.nodes).astype(NODE)
        radii = (random.geometric(rate, graph.nodes) - 1) % (half + 1)
        # Components are settled from their first node, which stays the same in later rounds.
        firsts = condensed.representatives()
        ball, outward = _carve(
            cycles, cycles.transposed(), condensed.component, firsts, centres, radii, half
        )
        # Cut what leaves an outgoing ball, or enters an incoming one, towards later balls.
        earlier = np.where(ball[sources] < ball[graph.indices], outward[sources], False)
        later = np.where(ball[sources] > ball[graph.indices], ~outward[graph.indices], False)
        cut = inner & (earlier | later)
        if not cut.any():
            return graph
        graph = graph.filtered(~cut)


def cover(graph: Graph, hops: int, runs: int, random: np.random.Generator) -> Iterator[Graph]:
    """The paper's LDD cover. Each of its graphs keeps a path of `hops` more often than not."""
    diameter = math.ceil(WIDTH * hops * math.log(graph.nodes + 2) ** 2)
    for _ in range(runs):
        part = decompose(graph, diameter, random)
        yield part
        if part.edges == graph.edges:
            return  # It keeps every path, so further runs add nothing.


@kernel
def _carve(
    forward: Graph,
    backward: Graph,
    component: Array,
    firsts: Array,
    centres: Array,
    radii: Array,
    half: int,
) -> tuple[Array, Array]:
    """The number of each node's ball (-1 in a settled component), and whether it grew outward."""
    nodes = len(component)
    ahead, behind = np.full(nodes, -1, np.int32), np.full(nodes, -1, np.int32)
    out_ball, in_ball = np.empty(nodes, np.int32), np.empty(nodes, np.int32)
    grow_ball(forward, firsts, half, ahead, out_ball)
    grow_ball(backward, firsts, half, behind, in_ball)
    wide = np.zeros(len(firsts), np.bool_)
    for node in range(nodes):
        wide[component[node]] |= ahead[node] < 0 or behind[node] < 0
    ahead[:] = -1
    behind[:] = -1
    ball, outward = np.full(nodes, -1, np.int32), np.zeros(nodes, np.bool_)
    for turn, centre in enumerate(centres):
        if not wide[component[centre]] or ball[centre] >= 0:
            continue
        # A quarter of the diameter at most: a ball that swallowed a wide component both ways
        # would put its first node within half the diameter of everything.
        start, radius = centres[turn : turn + 1], radii[turn] // 2
        out_size = grow_ball(forward, start, radius, ahead, out_ball)
        in_size = grow_ball(backward, start, radius, behind, in_ball)
        for node in out_ball[:out_size]:
            ahead[node] = -1
        for node in in_ball[:in_size]:
            behind[node] = -1
        for node in out_ball[:out_size] if out_size <= in_size else in_ball[:in_size]:
            ball[node], outward[node] = turn, out_size <= in_size
            ahead[node] = behind[node] = 0
    return ball, outward
