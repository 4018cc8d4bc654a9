"""Build or size a mode that can describe its whole result before it stores a pair."""

from collections.abc import Callable

from hopcut.graph.csr import Graph
from hopcut.graph.product import Piece, unite
from hopcut.modes.job import Built, Forecast, Job, expected_size, write_out

Plan = Callable[[Graph, Job], tuple[list[Piece], int]]


def build_plan(plan: Plan, graph: Graph, job: Job) -> Built:
    pieces, hops = plan(graph, job)
    return Built({"hop": write_out(graph, pieces, job)}, hops)


def forecast_plan(plan: Plan, graph: Graph, job: Job) -> Forecast:
    pieces, hops = plan(graph, job)
    return Forecast(round(expected_size(graph, unite(pieces, graph), job)), hops, "about")
