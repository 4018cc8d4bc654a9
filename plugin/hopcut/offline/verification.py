"""The exact check of a shortcut."""

from dataclasses import dataclass
from typing import Any

from hopcut.errors import UsageError, whole_number
from hopcut.graph.audit import FIRST, ORIGINAL, SECOND, audit
from hopcut.graph.cluster import open_runner
from hopcut.graph.csr import Graph
from hopcut.graph.matrices import to_graph
from hopcut.graph.runner import Runner
from hopcut.modes.job import Built


@dataclass(frozen=True)
class Verification:
    """The outcome of an exact check. It is true if nothing is wrong.

    Attributes
    ----------
    problem : str or None
        What is wrong.
    counterexample : tuple or None
        A source and a target that show it: node numbers, or keys for a stored index. Some
        problems, such as a changed graph, have none.
    """

    problem: str | None = None
    counterexample: tuple[Any, Any] | None = None

    @property
    def ok(self) -> bool:
        """Whether nothing is wrong."""
        return self.problem is None

    def __bool__(self) -> bool:
        return self.ok


def verify(
    adjacency: Any, edges: Any, hops: int, *, threads: int | None = None, cluster: Any = None
) -> Verification:
    """Check exactly that `edges` are all reachable pairs and bring every such pair within `hops`.

    Both are square sparse matrices of one shape, and `edges` may come from anywhere. It takes up
    to `hops` passes over both for each 512 nodes, and stops at the first fault.

    Raises
    ------
    UsageError
        If the shapes differ, or `hops` is negative.

    Examples
    --------
    >>> from scipy.sparse import csr_array, eye_array
    >>> verify(eye_array(3, k=1), eye_array(3, k=2), 1).ok
    True
    >>> verify(eye_array(3, k=1), csr_array((3, 3)), 1).counterexample
    (0, 2)
    """
    graph, added = to_graph(adjacency), to_graph(edges, "edges")
    if graph.nodes != added.nodes:
        raise UsageError(f"adjacency has {graph.nodes} nodes, but edges has {added.nodes}.")
    with open_runner(threads, cluster) as runner:
        return check(graph, Built({"hop": added}, whole_number("hops", hops, 0)), runner)


def check(graph: Graph, built: Built, runner: Runner, pruned: bool = False) -> Verification:
    """Hub labels are checked along the one route that queries take, which is stricter."""
    route = [(ORIGINAL | FIRST, built.hops)]
    if "up" in built.layers and built.size:
        walk = (ORIGINAL, built.hops // 2 - 1)
        halves = [(ORIGINAL | layer, built.hops // 2) for layer in (FIRST, SECOND)]
        route = halves if pruned else [walk, (FIRST, 1), (SECOND, 1), walk]
    for findings in audit(graph, list(built.layers.values()), route, runner):
        for pairs, problem in (
            (findings.false_pairs, "a shortcut joins a pair that is not reachable"),
            (findings.far_pairs, f"a reachable pair is not joined within {built.hops} hops"),
        ):
            if len(pairs):
                return Verification(problem, (int(pairs[0, 0]), int(pairs[0, 1])))
    return Verification()
