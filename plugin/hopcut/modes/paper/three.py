"""Mode `three`: the paper's 3Shortcut."""

import numpy as np

from hopcut.graph.csr import NODE, Array, Graph
from hopcut.graph.product import Piece, closure_of
from hopcut.modes.job import Job
from hopcut.modes.paper import peeling


def plan(graph: Graph, job: Job) -> tuple[list[Piece], int]:
    """Algorithm 3Shortcut(G), as products that are yet to be written out, and its bound."""
    random = job.random()
    # 1.1, 1.2. V_low: TC-degrees up to T^(1/4).
    degrees, size = peeling.closure_degrees(graph, random, job.runner)
    is_low = degrees <= size**0.25
    low, high = np.flatnonzero(is_low).astype(NODE), np.flatnonzero(~is_low).astype(NODE)
    # 1.3 to 1.5. H_low: every pair with an end in V_low.
    whole = closure_of(graph)
    from_low = whole._replace(rows=low, entries=whole.entries[low])
    to_low = whole._replace(exits=whole.exits[low], columns=low)

    # 2.1 to 2.3. TC_2 and TC_1, by TCLargeDeg on V_high.
    classes = peeling.peel_off(graph.induced(high), [size**0.5, size**0.25], random, job.runner)
    first, last, middle = (high[members] for members in classes)  # V_2, V_1, V_0
    prefixes, suffixes = closure_of(graph, first), closure_of(graph, last)
    # 2.4. TC_0.
    middles = peeling.bounded_deg_tc(graph, middle)
    # 2.5, 2.6. E_(0->1).
    middle_to_last = peeling.then_edge(graph, middles, np.concatenate([last, middle]))
    # 2.7. E_(2->0).
    first_to_middle = shortcut_2_len_paths(graph, prefixes, high)
    return [from_low, to_low, prefixes, suffixes, middles, middle_to_last, first_to_middle], 3


def shortcut_2_len_paths(graph: Graph, closure: Piece, heads: Array) -> Piece:
    """Shortcut2LenPaths: the Boolean product of a closure on A with the edges from A to B."""
    return peeling.then_edge(graph, closure, heads)
