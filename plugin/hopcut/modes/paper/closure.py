"""Mode `closure`: every true pair, 1 hop."""

from hopcut.graph.csr import Graph
from hopcut.graph.product import Piece, closure_of
from hopcut.modes.job import Job


def plan(graph: Graph, job: Job) -> tuple[list[Piece], int]:
    return [closure_of(graph)], 1
