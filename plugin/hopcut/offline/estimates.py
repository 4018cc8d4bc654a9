"""What a graph is like, and what each kind of index on it would cost."""

from dataclasses import dataclass, field, replace
from functools import cache
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from hopcut.errors import UsageError, whole_number
from hopcut.graph.cluster import open_runner
from hopcut.graph.condensation import condense
from hopcut.graph.csr import Array, Graph
from hopcut.graph.matrices import to_graph
from hopcut.graph.search import search_costs
from hopcut.graph.sizes import reach_sizes
from hopcut.modes import costs, registry
from hopcut.modes.bounds import DEFAULT_BUDGET, MODES, Settings
from hopcut.modes.job import Job
from hopcut.offline.shortcut import open_job
from hopcut.progress import SILENT, Progress, counted

BOUNDS: dict[str, tuple[int | None, ...]] = {
    "hub": (2, 4, 8, 16),
    "peel": (4, 16),
    "large": (16, 256),
}
PRUNED = (("hub", 4), ("hub", 8), ("hub", 16), ("peel", 4), ("peel", 8))
# Pruned to this bound, labels are a fraction of those at 2 hops, and questions nearly as fast.
COMPACT_HOPS = 8
# Up to this many edges, a search costs about as much as finding its two ends by key.
CHEAP_SEARCH_EDGES = 100


class Sizes(NamedTuple):
    """What `estimate_sizes` found.

    `descendants` and `ancestors` hold a count for each node, the node itself left out. `closure`
    is the number of reachable pairs of two different nodes.
    """

    descendants: Array
    ancestors: Array
    closure: float


@dataclass(frozen=True)
class Option:
    """What one mode at one bound would cost. Bytes and seconds are from one machine's rates.

    Attributes
    ----------
    accuracy : str
        How to read `shortcuts`: "exactly", "about", "at least" or "at most".
    memory_bytes : int
        The peak of the process that builds it.
    heap_bytes : int
        The server's heap at which its image fits the default budget.
    fits : bool
        Whether it is within `max_shortcuts`.
    """

    mode: str
    hops: int
    shortcuts: int
    accuracy: str
    disk_bytes: int
    memory_bytes: int
    write_seconds: float
    fits: bool
    heap_bytes: int = 0
    prune: bool = False


@dataclass(frozen=True)
class StoreOption:
    """What keeping one `Option` in one store would cost.

    `slowdown` is about how many times longer Neo4j's own traversals of the indexed nodes would
    take, and `effect` says in words what users' own queries would notice.
    """

    store: str
    write_seconds: float
    disk_bytes: int
    heap_bytes: int
    slowdown: float
    effect: str


@dataclass(frozen=True)
class Estimate:
    """A graph's shape, and what indexes on it would cost.

    Attributes
    ----------
    cycles, largest_cycle : int
        Groups of two or more nodes that all reach each other, and the nodes of the largest.
    depth : int
        The edges of the longest path once those groups are contracted.
    closure : int
        About the number of reachable pairs.
    search_edges : int
        The edges that a search from both ends of a pair reads, on average.
    recommended : Option or None
        None if no index is worth building. `advice` says why, in words.
    stores : list of StoreOption
        Both stores, for the option that was asked for or else the recommended one.
    pruned : list of Option
        A few modes and bounds with `prune`, unless one bound or `prune` was asked for.
    compact : Option or None
        What to build in place of `recommended` where shortcuts must be few.
    """

    nodes: int
    edges: int
    cycles: int
    largest_cycle: int
    depth: int
    closure: int
    search_edges: int
    options: list[Option]
    recommended: Option | None
    advice: str
    stores: list[StoreOption] = field(default_factory=list)
    recommended_store: str = "packed"
    pruned: list[Option] = field(default_factory=list)
    compact: Option | None = None


def estimate_sizes(
    adjacency: Any,
    error: float = 0.1,
    seed: int = 0,
    *,
    threads: int | None = None,
    cluster: Any = None,
) -> Sizes:
    """Estimate how many descendants and ancestors every node has, by Cohen's method.

    `error` is the relative error at three standard deviations. Counts below `9 / error ** 2` are
    exact, and the time is at most that many passes over the edges. A node in a cycle does not
    count itself.

    Raises
    ------
    UsageError
        If the matrix is not square, or `error` is not between 0 and 1.

    Examples
    --------
    >>> from scipy.sparse import eye_array
    >>> sizes = estimate_sizes(eye_array(4, k=1))
    >>> sizes.descendants.tolist(), sizes.closure
    ([3.0, 2.0, 1.0, 0.0], 6.0)
    """
    if not isinstance(error, Real) or not 1e-6 <= float(error) < 1:
        raise UsageError(f"error must lie between 0 and 1, not {error!r}.")
    random = np.random.default_rng(whole_number("seed", seed, 0))
    with open_runner(threads, cluster) as runner:
        outward, inward = reach_sizes(to_graph(adjacency), error, random, runner)
    # Both sums estimate the closure, and on deep graphs their errors come from different nodes.
    return Sizes(outward - 1, inward - 1, float(outward.sum() + inward.sum()) / 2 - len(outward))


def estimate(
    adjacency: Any,
    mode: str | None = None,
    hops: int | None = None,
    seed: int = 0,
    *,
    max_shortcuts: int = DEFAULT_BUDGET,
    threads: int | None = None,
    cluster: Any = None,
    store: str = "relationships",
    prune: bool = False,
) -> Estimate:
    """What `construct` would give in each mode, or in the one given, and what storing it costs.

    The arguments are those of `construct`, and the `store` that the options are priced for.
    Sizes that are given "exactly" were really computed, which takes as long as constructing them.
    Others come from samples. An option over `max_shortcuts` is listed, not refused.

    Raises
    ------
    UsageError
        If the matrix is not square, or the mode is unknown or has no such bound.

    Examples
    --------
    >>> from scipy.sparse import eye_array
    >>> found = estimate(eye_array(10, k=1), mode="closure")
    >>> found.depth, found.options[0].shortcuts, found.recommended
    (9, 36, None)
    """
    return estimate_graph(
        to_graph(adjacency),
        None,
        mode,
        hops,
        seed,
        max_shortcuts,
        threads,
        cluster,
        SILENT,
        store,
        prune,
    )


def estimate_graph(
    graph: Graph,
    identity: Array | None,
    mode: str | None,
    hops: int | None,
    seed: int,
    budget: int,
    threads: int | None,
    cluster: Any,
    progress: Progress,
    store: str,
    prune: bool = False,
    grouped: bool = False,
    columns: int = 0,
) -> Estimate:
    costs.checked_store(store)
    settings = Settings.checked(mode or "hub", hops, seed, budget, prune)
    wanted = [
        (m, h) for m in ([mode] if mode else MODES) for h in BOUNDS.get(m, [MODES[m].default])
    ]
    if hops is not None:
        wanted = [(settings.mode, settings.hops)]
    also = [] if prune or hops is not None else [each for each in PRUNED if mode in (None, each[0])]
    with (
        open_job(settings, threads, cluster) as job,
        progress.stage("Estimating", len(wanted) + len(also)) as advance,
    ):
        job = replace(job, identity=identity)

        @cache
        def option(name: str, bound: int | None, pruning: bool) -> Option:
            found = _option(graph, name, replace(job, hops=bound, prune=pruning), store, columns)
            advance(1)
            return found

        options = [option(*each, settings.prune) for each in wanted]
        pruned = [option(*each, True) for each in also]
        outward, inward = reach_sizes(graph, 0.1, job.random(), job.runner)
        read = search_costs(graph, outward - 1, 400, job.random())
        search = round(float(read.mean())) if len(read) else 0
        recommended = compact = None
        if search > CHEAP_SEARCH_EDGES:
            recommended = option("hub", None, settings.prune)
            compact = option("hub", max(COMPACT_HOPS, recommended.hops), True)
            compact = compact if 0 < 2 * compact.shortcuts <= recommended.shortcuts else None
    chosen = (len(options) > 1 and recommended) or options[0]
    condensed = condense(graph)
    sizes = condensed.members.degrees()
    largest = int(sizes[sizes > 1].max(initial=0))
    return Estimate(
        nodes=graph.nodes,
        edges=graph.edges,
        cycles=int((sizes > 1).sum()),
        largest_cycle=largest,
        depth=condensed.depth(),
        closure=round(float(outward.sum() + inward.sum()) / 2) - graph.nodes,
        search_edges=search,
        options=options,
        recommended=recommended,
        advice=_advice(recommended, compact, search, largest),
        pruned=pruned,
        compact=compact,
        stores=[_in_store(name, graph, chosen, grouped) for name in costs.STORES],
    )


def _in_store(store: str, graph: Graph, option: Option, grouped: bool) -> StoreOption:
    size = option.shortcuts
    slowdown = costs.slowdown(graph.edges, size, store, grouped)
    effect = "none"
    if store != "packed" and size:
        effect = f"about {slowdown} times as slow; DELETE needs DETACH; untyped patterns match more"
    seconds, disk = costs.write_seconds(size, store), costs.disk_bytes(size, store)
    return StoreOption(store, seconds, disk, option.heap_bytes, slowdown, effect)


def _option(graph: Graph, mode: str, job: Job, store: str, columns: int) -> Option:
    forecast = registry.forecast(mode, graph, job)
    size = forecast.shortcuts
    return Option(
        mode,
        forecast.hops,
        size,
        forecast.accuracy,
        costs.disk_bytes(size, store),
        costs.client_bytes(graph.edges, size),
        costs.write_seconds(size, store),
        size <= job.budget,
        costs.heap_bytes(graph.nodes, graph.edges, size, columns),
        job.prune,
    )


def _advice(
    recommended: Option | None, compact: Option | None, search: int, largest_cycle: int
) -> str:
    if recommended is None:
        return (
            f"No index is worth building for pair tests: Neo4j's own search reads about {search}"
            " edges for a pair here, and is about as fast. Listing the relatives of a node with"
            " many can still gain."
        )
    advice = (
        f"Build mode hub at {counted(recommended.hops, 'hop')}, with"
        f" {counted(recommended.shortcuts, 'shortcut')}. Neo4j's own search reads about"
        f" {counted(search, 'edge')} for a pair here."
    )
    if compact is not None:
        advice += (
            f" To store less, --hops {compact.hops} --prune has {compact.shortcuts:,}:"
            " with the plugin"
            " its pair tests are nearly as fast, and listing relatives takes a search in memory."
        )
    if largest_cycle >= 100:
        advice += (
            f" The largest cycle has {largest_cycle:,} nodes. Each of them carries the cycle's "
            "labels, and the counts include that."
        )
    return advice
