"""Mode `layered`: the paper's parallel construction, dShortcut on layered copies in rounds."""

from dataclasses import replace

import numpy as np

from hopcut.graph import csr
from hopcut.graph.audit import within
from hopcut.graph.csr import NODE, Graph
from hopcut.modes.job import Built, Forecast, Job, TooManyError, require_memory, write_out
from hopcut.modes.paper import closure
from hopcut.modes.paper.peel import d_shortcut
from hopcut.modes.paper.planned import forecast_plan

# The layered graph, its transpose, its condensation and the pieces cut from it.
BYTES_PER_LAYERED_EDGE = 32
BYTES_PER_LAYERED_NODE = 300


def build(graph: Graph, job: Job) -> Built:
    """The algorithm of "Parallel Computation of a d-Shortcut in Õ(1) Depth"."""
    assert job.hops is not None
    random = job.random()
    added = csr.empty(graph.nodes)
    rounds = 0
    while not within(graph, added, job.hops, job.runner):
        # G*_i: d + 2 layers of G_i.
        copies = layered_graph(graph.union(added), job.hops + 2)
        # H_i: its dShortcut, mapped back from the copies to their nodes.
        original = np.tile(np.arange(graph.nodes, dtype=NODE), job.hops + 2)
        pieces = [p.renamed(original) for p in d_shortcut(copies, job.hops, random, job.runner)]
        del copies
        # G_(i+1) is G_i with H_i.
        try:
            added = added.union(write_out(graph, pieces, job, held=added))
        except TooManyError as error:
            raise TooManyError(error.expected, "at least") from None
        rounds += 1
    return Built({"hop": added}, job.hops, {"rounds": rounds})


def forecast(graph: Graph, job: Job) -> Forecast:
    assert job.hops is not None
    if within(graph, csr.empty(graph.nodes), job.hops, job.runner):
        return Forecast(0, job.hops, "exactly")
    return replace(forecast_plan(closure.plan, graph, job), hops=job.hops, accuracy="at most")


def layered_graph(graph: Graph, layers: int) -> Graph:
    """The paper's G*. Node v of layer i is i * n + v, and edges lead to the next layer."""
    nodes, edges = graph.nodes * layers, graph.edges * (layers - 1)
    require_memory(
        nodes * BYTES_PER_LAYERED_NODE + edges * BYTES_PER_LAYERED_EDGE,
        f"A graph of {layers} layers with {edges:,} edges",
    )
    steps = np.arange(layers - 1)[:, None]
    starts = (graph.indptr[:-1] + steps * graph.edges).ravel()
    indices = (graph.indices + ((steps + 1) * graph.nodes).astype(NODE)).ravel()
    return Graph(np.concatenate([starts, np.full(graph.nodes + 1, edges)]), indices)
