"""Shortcuts on sparse matrices, with no database."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hopcut.errors import UsageError, whole_number
from hopcut.graph.audit import FIRST, ORIGINAL, SECOND, audit
from hopcut.graph.cluster import open_runner
from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph
from hopcut.graph.matrices import to_graph, to_matrix, to_nodes
from hopcut.graph.pairs import Tester, make_tester
from hopcut.graph.runner import Runner, Threads
from hopcut.graph.search import level_synchronous
from hopcut.modes import registry
from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.modes.hub_order import order_hubs
from hopcut.modes.job import Built, Job
from hopcut.progress import SILENT, Progress


class Search(NamedTuple):
    nodes: Array  # ascending, the source included
    rounds: int


@dataclass(frozen=True)
class Verification:
    """The outcome of an exact check. It is true if nothing is wrong."""

    problem: str | None = None
    counterexample: tuple[Any, Any] | None = None

    @property
    def ok(self) -> bool:
        return self.problem is None

    def __bool__(self) -> bool:
        return self.ok


class Shortcut:
    """Edges after whose addition every reachable pair is at most `hops` apart.

    Made by `construct`. `details` counts rounds, phases and repairs, for the modes that have them.
    """

    def __init__(self, graph: Graph, mode: str, built: Built, threads: int | None) -> None:
        self.mode, self.hops, self.details = mode, built.hops, built.details
        self._graph, self._built, self._threads = graph, built, Threads(threads).workers

    def __repr__(self) -> str:
        return f"<Shortcut mode={self.mode!r} hops={self.hops} edges={self._built.size:,}>"

    @cached_property
    def edges(self) -> sparse.csr_array:
        """The added edges as a Boolean sparse array. Labels of `hub` may repeat original edges."""
        return to_matrix(reduce(Graph.union, self._built.layers.values()))

    def reaches(self, sources: Any, targets: Any) -> Array:
        """Whether each source reaches its target. The integer arrays broadcast against each other.

        A node reaches itself. The first call prepares tables of about 100 bytes per node.
        """
        sources = to_nodes(sources, self._graph.nodes, "sources")
        targets = to_nodes(targets, self._graph.nodes, "targets")
        if sources.shape != targets.shape:
            try:
                sources, targets = (np.array(a) for a in np.broadcast_arrays(sources, targets))
            except ValueError:
                raise UsageError(
                    f"sources and targets must pair up, but their shapes are {sources.shape} "
                    f"and {targets.shape}."
                ) from None
        answers = self._tester.test(sources.ravel(), targets.ravel(), self._threads)
        return answers.reshape(sources.shape)

    def search(self, source: int, *, threads: int | None = None) -> Search:
        """All that `source` reaches, by a parallel search of at most `hops` synchronous rounds."""
        source = whole_number("source", source, 0, self._graph.nodes - 1)
        threads = self._threads if threads is None else whole_number("threads", threads, 1)
        added = Graph(
            self.edges.indptr.astype(np.int64), self.edges.indices.astype(NODE, copy=False)
        )
        return Search(*level_synchronous([self._graph, added], source, threads))

    @cached_property
    def _tester(self) -> Tester:
        condensed, layers = condense(self._graph), self._built.layers
        everything = np.ones(condensed.dag.nodes, np.bool_)
        busiest = order_hubs(condensed, condensed.dag.transposed(), everything, None, 0)
        labelled = self.hops == 2 and "up" in layers and self._built.size
        labels = (layers["up"], layers["down"].transposed()) if labelled else None
        return make_tester(self._graph, condensed, busiest, labels)


def construct(
    adjacency: Any,
    mode: str = "hub",
    hops: int | None = None,
    seed: int = 0,
    *,
    max_shortcuts: int = DEFAULT_BUDGET,
    threads: int | None = None,
    cluster: Any = None,
) -> Shortcut:
    """Compute a shortcut for the graph with an edge u -> v wherever `adjacency[u, v]` is not zero.

    One seed gives one result, on any number of `threads` and on a Dask `cluster` (an address or a
    client). Without `hops`, mode `hub` takes the smallest bound that fits `max_shortcuts`.
    Raises `BudgetError` if the result would have more than `max_shortcuts` edges.

    >>> from scipy.sparse import eye_array
    >>> construct(eye_array(100, k=1), hops=2).reaches([0, 99], [99, 0]).tolist()
    [True, False]
    """
    settings = Settings.checked(mode, hops, seed, max_shortcuts)
    graph = to_graph(adjacency)
    with open_job(settings, threads, cluster) as job:
        return Shortcut(graph, mode, registry.build(mode, graph, job), threads)


def verify(
    adjacency: Any, edges: Any, hops: int, *, threads: int | None = None, cluster: Any = None
) -> Verification:
    """Check exactly that `edges` are all true pairs and bring every true pair within `hops`."""
    graph, added = to_graph(adjacency), to_graph(edges, "edges")
    if graph.nodes != added.nodes:
        raise UsageError(f"adjacency has {graph.nodes} nodes, but edges has {added.nodes}.")
    with open_runner(threads, cluster) as runner:
        return check(graph, Built({"hop": added}, whole_number("hops", hops, 0)), runner)


def check(graph: Graph, built: Built, runner: Runner) -> Verification:
    """Hub labels are checked along the one route that queries take, which is stricter."""
    route = [(ORIGINAL | FIRST, built.hops)]
    if "up" in built.layers and built.size:
        walk = (ORIGINAL, built.hops // 2 - 1)
        route = [walk, (FIRST, 1), (SECOND, 1), walk]
    for findings in audit(graph, list(built.layers.values()), route, runner):
        for pairs, problem in (
            (findings.false_pairs, "a shortcut joins a pair that is not reachable"),
            (findings.far_pairs, f"a reachable pair is not joined within {built.hops} hops"),
        ):
            if len(pairs):
                return Verification(problem, (int(pairs[0, 0]), int(pairs[0, 1])))
    return Verification()


@contextmanager
def open_job(
    settings: Settings,
    threads: int | None,
    cluster: Any,
    progress: Progress = SILENT,
    *,
    spill: bool = False,
) -> Iterator[Job]:
    with open_runner(threads, cluster) as runner:
        yield Job(
            settings.hops,
            settings.seed,
            settings.max_shortcuts,
            runner,
            spill=spill,
            progress=progress,
        )
