"""The steps that the paper's small-bound algorithms share."""

import numpy as np

from hopcut.graph.csr import NODE, Array, Graph
from hopcut.graph.product import Piece, closure_of
from hopcut.graph.runner import Runner
from hopcut.graph.search import distances
from hopcut.graph.sizes import reach_sizes
from hopcut.modes.paper.hitting import hitting_set

# The paper needs estimates within a constant factor only.
ERROR = 0.75


def closure_degrees(
    graph: Graph, random: np.random.Generator, runner: Runner
) -> tuple[Array, float]:
    """Cohen's estimates of each node's TC-degree, and the closure's size T."""
    outward, inward = reach_sizes(graph, ERROR, random, runner)
    return outward + inward, max(1.0, float(outward.sum()))


def tc_large_deg(
    back: Graph, degrees: Array, threshold: float, random: np.random.Generator
) -> Array:
    """TCLargeDeg's set U as flags: it is predecessor-closed, and holds all who reach `threshold`.

    `back` is the graph's transpose. The union of the samples' closures equals the closure on U,
    as the paper proves, so the caller takes that one closure.
    """
    return distances(back, hitting_set(degrees, threshold, random)) >= 0


def bounded_deg_tc(graph: Graph, members: Array) -> Piece:
    """BoundedDegTC: a search from every node that is left, each touching only what it reaches."""
    return closure_of(graph, members)


def peel_off(
    graph: Graph, thresholds: list[float], random: np.random.Generator, runner: Runner
) -> list[Array]:
    """Step 3 of dShortcut and 2.3 of 3Shortcut: V_k, ..., V_1 for falling thresholds, then V_0.

    The graph is reversed between steps, so the sets are in turn prefixes and suffixes of paths.
    """
    names = np.arange(graph.nodes, dtype=NODE)
    classes = []
    for threshold in thresholds:
        back = graph.transposed()
        degrees, _ = closure_degrees(graph, random, runner)
        peeled = tc_large_deg(back, degrees, threshold, random)
        classes.append(names[peeled])
        graph, names = back.induced(np.flatnonzero(~peeled)), names[~peeled]
    return [*classes, names]


def edges_between(graph: Graph, tails: Array, heads: Array) -> tuple[Array, Array]:
    """The edges from a node of `tails` to a node of `heads`."""
    is_tail, is_head = np.zeros((2, graph.nodes), np.bool_)
    is_tail[tails] = is_head[heads] = True
    crossing = graph.filtered(np.repeat(is_tail, graph.degrees()) & is_head[graph.indices])
    return crossing.sources(), crossing.indices


def edge_then(graph: Graph, tails: Array, closure: Piece) -> Piece:
    """Pairs joined by one edge out of `tails` and then a pair of `closure`."""
    sources, targets = edges_between(graph, tails, closure.rows)
    entries = closure.entries[np.searchsorted(closure.rows, targets)]
    return closure._replace(rows=sources, entries=entries)


def then_edge(graph: Graph, closure: Piece, heads: Array) -> Piece:
    """Pairs joined by a pair of `closure` and then one edge into `heads`."""
    sources, targets = edges_between(graph, closure.columns, heads)
    exits = closure.exits[np.searchsorted(closure.columns, sources)]
    return closure._replace(exits=exits, columns=targets)
