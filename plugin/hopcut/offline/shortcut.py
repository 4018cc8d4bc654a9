"""Shortcuts on sparse matrices, with no database."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property, reduce
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from hopcut.errors import UsageError, whole_number
from hopcut.graph.cluster import open_runner
from hopcut.graph.condensation import condense
from hopcut.graph.csr import NODE, Array, Graph
from hopcut.graph.matrices import to_graph, to_matrix, to_nodes
from hopcut.graph.pairs import Tester, make_tester
from hopcut.graph.runner import Threads
from hopcut.graph.search import level_synchronous
from hopcut.modes import registry
from hopcut.modes.bounds import DEFAULT_BUDGET, Settings
from hopcut.modes.hub.order import order_hubs
from hopcut.modes.job import Built, Job
from hopcut.progress import SILENT, Progress


class Search(NamedTuple):
    """What `Shortcut.search` found: the `nodes` reached, and the `rounds` that it took.

    The nodes ascend and include the source. The rounds never exceed the shortcut's `hops`.
    """

    nodes: Array
    rounds: int


class Shortcut:
    """Edges after whose addition every reachable pair is at most `hops` apart.

    Made by `construct`. It never changes, and may be shared between threads.

    Attributes
    ----------
    mode : str
        The construction that made it.
    hops : int
        The bound that holds, which may be lower than the one asked for.
    details : dict
        Counts of rounds, phases and repairs, for the modes that have them.

    Examples
    --------
    >>> from scipy.sparse import eye_array
    >>> construct(eye_array(4, k=1), mode="closure")
    <Shortcut mode='closure' hops=1 edges=3>
    """

    def __init__(self, graph: Graph, mode: str, built: Built, threads: int | None) -> None:
        self.mode, self.hops, self.details = mode, built.hops, built.details
        self._graph, self._built, self._threads = graph, built, Threads(threads).workers

    def __repr__(self) -> str:
        return f"<Shortcut mode={self.mode!r} hops={self.hops} edges={self._built.size:,}>"

    @cached_property
    def edges(self) -> sparse.csr_array:
        """The added edges, as a Boolean sparse array of the graph's shape.

        Each is a reachable pair of two different nodes. Labels of `hub` may repeat original
        edges; other modes' shortcuts never do.

        >>> from scipy.sparse import eye_array
        >>> construct(eye_array(3, k=1), mode="closure").edges.toarray().astype(int).tolist()
        [[0, 0, 1], [0, 0, 0], [0, 0, 0]]
        """
        return to_matrix(reduce(Graph.union, self._built.layers.values()))

    def reaches(self, sources: Any, targets: Any) -> Array:
        """Whether each source reaches its target, as a Boolean array. A node reaches itself.

        The arguments are node numbers, or arrays of them that broadcast against each other. The
        first call prepares tables of about 100 bytes a node. After that most pairs take a few
        nanoseconds, and the rest a search that the tables prune.

        Raises
        ------
        UsageError
            If a number is not a node's, or the shapes do not broadcast.

        Examples
        --------
        >>> from scipy.sparse import eye_array
        >>> construct(eye_array(5, k=1)).reaches(2, [1, 2, 4]).tolist()
        [False, True, True]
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
        """All that `source` reaches, by a parallel search of at most `hops` synchronous rounds.

        This is the paper's single-source reachability. It reads each edge and shortcut of the
        nodes that it reaches once.

        Raises
        ------
        UsageError
            If `source` is not a node.

        Examples
        --------
        >>> from scipy.sparse import eye_array
        >>> found = construct(eye_array(100, k=1), hops=2).search(97)
        >>> found.nodes.tolist(), found.rounds <= 2
        ([97, 98, 99], True)
        """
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
    prune: bool = False,
) -> Shortcut:
    """Compute a shortcut: reachable pairs whose addition puts every such pair within a bound.

    Cycles are allowed, and self-loops and repeated entries count for nothing. A graph that is
    already within the bound may get no shortcuts. One seed gives one result, however the work is
    shared out. docs/algorithms.md has each mode's cost: `hub` takes about a microsecond a
    shortcut, and the others up to one pass over the edges for each 512 nodes.

    Parameters
    ----------
    adjacency : square SciPy sparse matrix
        There is an edge u -> v wherever `adjacency[u, v]` is not zero.
    mode : str
        `hub`, or one of the paper's: `closure`, `three`, `peel`, `log`, `layered`, `large`.
    hops : int, optional
        The bound. By default `hub` takes the smallest that fits `max_shortcuts`. An odd bound
        for a mode that has only even ones is met with the even one below.
    threads : int, optional
        By default, all cores.
    cluster : str or distributed.Client, optional
        A Dask cluster to compute on.
    prune : bool
        Leave out shortcuts that the bound does not need. `max_shortcuts` then counts those that
        are kept. It changes nothing for `closure`, or for `hub` at 2 hops.

    Raises
    ------
    UsageError
        If the matrix is not square, or the mode is unknown or has no such bound.
    BudgetError
        If the result would pass `max_shortcuts` or the free memory. It names a bound that fits.

    References
    ----------
    Shimon Kogan and Merav Parter, "Õ(1)-Depth Parallel Reachability Faster than Transitive
    Closure".

    Examples
    --------
    >>> from scipy.sparse import eye_array
    >>> construct(eye_array(100, k=1), hops=2).reaches([0, 99], [99, 0]).tolist()
    [True, False]
    """
    settings = Settings.checked(mode, hops, seed, max_shortcuts, prune)
    graph = to_graph(adjacency)
    with open_job(settings, threads, cluster) as job:
        return Shortcut(graph, mode, registry.build(mode, graph, job), threads)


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
            prune=settings.prune,
        )
