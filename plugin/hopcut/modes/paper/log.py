"""Mode `log`: the paper's O(log n)-shortcut of section 1.2.1."""

import math

import numpy as np

from hopcut.errors import UsageError
from hopcut.graph.audit import diameter
from hopcut.graph.csr import NODE, Graph
from hopcut.graph.product import Piece, closure_of
from hopcut.graph.search import distances
from hopcut.modes.job import BUILT_TO_ESTIMATE, Built, Forecast, Job, write_out
from hopcut.modes.paper import peeling
from hopcut.modes.paper.hitting import hitting_set
from hopcut.modes.paper.planned import forecast_plan


def build(graph: Graph, job: Job) -> Built:
    """Its bound is measured: few paths cross every piece, so the proof's is several times that."""
    added = write_out(graph, plan(graph, job)[0], job)
    hops = max(1, diameter(graph, added, job.runner))
    if job.hops is not None and hops > job.hops:
        raise UsageError(
            f"Mode 'log' sets its own bound, and on this graph it is {hops}, not {job.hops}. "
            "Leave the bound out, or use mode 'peel'."
        )
    return Built({"hop": added}, hops)


def forecast(graph: Graph, job: Job) -> Forecast:
    """Of a result that is too large to build, only the proof's bound is known."""
    planned = forecast_plan(plan, graph, job)
    if planned.shortcuts > min(job.limit(), BUILT_TO_ESTIMATE):
        return planned
    built = build(graph, job.before_pruning())
    return Forecast(built.size, built.hops, "exactly")


def plan(graph: Graph, job: Job) -> tuple[list[Piece], int]:
    """The algorithm of "O(log n)-Shortcuts", as products, and the bound that its proof gives."""
    random = job.random()
    names = np.arange(graph.nodes, dtype=NODE)
    degrees, size = peeling.closure_degrees(graph, random, job.runner)
    threshold = math.sqrt(size)
    pieces = []
    while graph.edges:
        # Iteration i: a hitting set S_i for the threshold sqrt(T) / 2^i.
        threshold /= 2
        samples = hitting_set(degrees, threshold, random)
        # H_i^in and H_i^out: closures on the predecessors of S_i, and on its successors.
        before = distances(graph.transposed(), samples) >= 0
        after = distances(graph, samples) >= 0
        for side in (before,) if before.all() else (before, after):
            if side.any():
                pieces.append(closure_of(graph, np.flatnonzero(side)).renamed(names))
        # G_(i+1) is what they leave.
        rest = np.flatnonzero(~(before | after))
        graph, names = graph.induced(rest), names[rest]
        degrees, _ = peeling.closure_degrees(graph, random, job.runner)
    # A path crosses each piece in one hop and takes one more to the next, or to a node left over.
    return pieces, max(1, 2 * len(pieces) - (graph.nodes == 0))
