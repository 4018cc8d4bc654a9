"""The paper's constructions: against other closures, and on real graphs."""

from functools import partial
from pathlib import Path
from typing import Any

import graphblas
import numpy as np
from scipy.sparse.csgraph import breadth_first_order

import hopcut
from benchmarks import graphs
from benchmarks.reporting import Section, best, in_new_process, peak_bytes, timed
from hopcut.graph import generators
from hopcut.graph.condensation import condense
from hopcut.graph.matrices import to_matrix

MODES = (("closure", 1), ("three", 3), ("peel", 4), ("log", None), ("layered", 4), ("large", 8))
RAISED_BUDGET = 300_000_000
# Reachable pairs, counted by one breadth-first search per node.
CLOSURES = {
    "hpo": 195_395,
    "debian": 9_142_697,
    "arxiv": 5_566_205,
    "circuit-multiplier": 33_573_745,
    "circuit-div": 816_550_857,
    "git-history": 3_259_940_414,
    "citeseer": 723_266,
    "uniprot": 1_651_193,
}


def scipy_closure(matrix: Any) -> int:
    rows = [
        breadth_first_order(matrix, s, return_predecessors=False)[1:].copy()
        for s in range(matrix.shape[0])
    ]
    return len(np.concatenate(rows))


def graphblas_closure(edges: Any) -> int:
    closure, frontier = edges.dup(), edges.dup()
    while frontier.nvals:
        frontier(~closure.S, replace=True) << graphblas.semiring.any_pair[bool](frontier @ edges)
        closure(graphblas.binary.any) << frontier
    return int(closure.nvals)


def own_closure(matrix: Any, threads: int | None = None) -> int:
    shortcut = hopcut.construct(matrix, "closure", max_shortcuts=RAISED_BUDGET, threads=threads)
    return int(shortcut.edges.nnz + matrix.nnz)


def closures(folder: Path, section: Section) -> None:
    rows = []
    for name in ("arxiv", "debian", "circuit-multiplier"):
        matrix = to_matrix(condense(graphs.read(folder, name)).dag)
        ways = (
            partial(own_closure, matrix),
            partial(scipy_closure, matrix.astype(float)),
            partial(graphblas_closure, graphblas.io.from_scipy_sparse(matrix)),
        )
        times, counts = zip(*map(best, ways), strict=True)
        if len(set(counts)) != 1:
            raise AssertionError(f"the closures of {name} differ")
        rows.append((name, *times))
        section.at_least(
            f"`closure`, {name}: times faster than the better peer", min(times[1:]) / times[0], 4
        )
    section.table(("closure of the condensation, s", "hopcut", "SciPy", "python-graphblas"), rows)


def build_and_verify(folder: Path, name: str, mode: str, hops: int | None) -> tuple[Any, ...]:
    small = to_matrix(generators.dependencies(3000))
    hopcut.verify(
        small, hopcut.construct(small, mode, hops and min(hops, 8)).edges, 8
    )  # loads the kernels
    graph = graphs.read(folder, name)
    matrix = to_matrix(graph)
    building, shortcut = timed(
        lambda: hopcut.construct(matrix, mode, hops, max_shortcuts=RAISED_BUDGET)
    )
    verifying, verdict = timed(lambda: hopcut.verify(matrix, shortcut.edges, shortcut.hops))
    if not verdict:
        raise AssertionError(f"{mode} on {name}: {verdict}")
    sources = np.random.default_rng(0).integers(graph.nodes, size=30)
    rounds = max(shortcut.search(source).rounds for source in sources)
    details = ", ".join(f"{what} {count}" for what, count in shortcut.details.items())
    facts = (
        shortcut.hops,
        shortcut.edges.nnz,
        building,
        verifying,
        peak_bytes() / 1e9,
        rounds,
        details,
    )
    return (f"`{mode}`, {name}", *facts)


def real_graphs(folder: Path, section: Section) -> None:
    rows = [
        in_new_process(build_and_verify, folder, n, *mode)
        for n in ("hpo", "arxiv", "debian")
        for mode in MODES
    ]
    section.at_most(
        "any mode on hpo, arxiv or debian, verified: seconds", max(r[3] + r[4] for r in rows), 120
    )
    section.at_most("the same: GB", max(row[5] for row in rows), 4)
    hub, large = (
        in_new_process(build_and_verify, folder, "git-history", *m)
        for m in (("hub", 2), ("large", 256))
    )
    section.at_most("verifying `hub` on git-history: seconds", hub[4], 60)
    section.at_most(
        "`large` at 256 hops on git-history, verified: seconds", large[3] + large[4], 600
    )
    section.at_most("the same: GB", large[5], 4)
    header = (
        "mode",
        "hops",
        "shortcuts",
        "build, s",
        "verify, s",
        "peak GB",
        "most search rounds",
        "",
    )
    section.table(header, [*rows, hub, large])


def threads(folder: Path, section: Section) -> None:
    circuit, history = (
        to_matrix(graphs.read(folder, n)) for n in ("circuit-multiplier", "git-history")
    )
    labels = hopcut.construct(history).edges
    dense = hopcut.construct(circuit, "peel", max_shortcuts=RAISED_BUDGET)
    widest = int(np.argmax(hopcut.estimate_sizes(circuit).descendants))
    kernels: dict[str, Any] = {
        "Boolean products (`closure`, circuit-multiplier)": partial(own_closure, circuit),
        "verification (git-history)": partial(hopcut.verify, history, labels, 2),
        "size estimates (git-history)": partial(hopcut.estimate_sizes, history),
        "single-source search (`peel`, circuit-multiplier)": partial(dense.search, widest),
    }
    for title, work in kernels.items():
        one, two = (best(partial(work, threads=count), 2.0)[0] for count in (1, 2))
        section.at_least(f"two threads, {title}: times faster", one / two, 1.6)


def estimates(folder: Path, section: Section) -> None:
    errors, times = [], []
    for name, true in CLOSURES.items():
        seconds, sizes = timed(partial(hopcut.estimate_sizes, to_matrix(graphs.read(folder, name))))
        errors.append(100 * abs(sizes.closure / true - 1))
        times.append(seconds)
    section.at_most("estimate of the closure, worst graph: percent off", max(errors), 10)
    section.at_most("the same: seconds", max(times), 2)


def run(folder: Path, section: Section) -> None:
    closures(folder, section)
    real_graphs(folder, section)
    threads(folder, section)
    estimates(folder, section)
