"""Mode `peel`: the paper's dShortcut, for even d from 4."""

import numpy as np

from hopcut.graph.csr import Graph
from hopcut.graph.product import Piece, closure_of
from hopcut.graph.runner import Runner
from hopcut.modes.job import Job
from hopcut.modes.paper import peeling


def plan(graph: Graph, job: Job) -> tuple[list[Piece], int]:
    """The shortcut as products that are yet to be written out, and its bound."""
    assert job.hops is not None
    return d_shortcut(graph, job.hops, job.random(), job.runner), job.hops


def d_shortcut(graph: Graph, hops: int, random: np.random.Generator, runner: Runner) -> list[Piece]:
    """Algorithm dShortcut(G, d), of "Sequential Construction". Its step 1 only names the graph."""
    # 2. Estimate T.
    _, size = peeling.closure_degrees(graph, random, runner)
    # Past 2 log T hops the thresholds differ by less than a factor of 2, and steps gain nothing.
    steps = min(hops // 2, max(2, int(size).bit_length()))
    # 3. TCLargeDeg for i = d/2, ..., 1 at the thresholds T^(i/(d+1)), reversing in between.
    thresholds = [size ** (step / (2 * steps + 1)) for step in range(steps, 0, -1)]
    *peeled, rest = peeling.peel_off(graph, thresholds, random, runner)
    # 4. TC_0.
    last = peeling.bounded_deg_tc(graph, rest)
    # 5, 6. Stitching saves the hop between V_1 and V_0. Which comes first on a path depends on how
    # often the graph was reversed.
    both = np.concatenate([peeled[-1], rest])
    stitches = (
        peeling.edge_then(graph, both, last) if steps % 2 else peeling.then_edge(graph, last, both)
    )
    # 7, 8. Each closure is taken in the original direction, so none is left to reverse.
    return [*(closure_of(graph, members) for members in peeled), last, stitches]
