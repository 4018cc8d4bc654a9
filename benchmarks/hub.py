"""Mode `hub` in memory: size, speed against PyReachability, stability, estimates and start-up."""

import statistics
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyreachability

import hopcut
from benchmarks import graphs
from benchmarks.reporting import Section, best, geometric_mean
from hopcut.graph.csr import Graph
from hopcut.graph.matrices import to_matrix

BOUNDS = (2, 4, 8, 16)
# Pruned labelling on the condensation, under the best of three orders: by degree, at random, and
# at random weighted by degree. Above 2 hops, on a greedy backbone.
REFERENCE = {
    "hpo": (62_767, 16_648, 2_490, 147),
    "debian": (504_183, 221_989, 89_377, 25_443),
    "arxiv": (79_120, 57_321, 42_758, 32_543),
    "circuit-multiplier": (909_600, 548_804, 294_205, 138_901),
    "circuit-div": (1_500_408, 886_210, 496_471, 391_726),
    "git-history": (1_609_050, 778_814, 384_573, 191_187),
    "citeseer": (458_388, 63_742, 3_816, 28),
    "uniprot": (1_650_991, 39_281, 0, 0),
}
ALLOWANCE_FOR_CYCLES = {"debian": 1.15}
PAIRS = 200_000


def sizes(folder: Path, section: Section) -> None:
    rows, ratios, worst = [], [], 0.0
    for name, reference in REFERENCE.items():
        matrix = to_matrix(graphs.read(folder, name))
        counts = [hopcut.construct(matrix, hops=hops).edges.nnz for hops in BOUNDS]
        both = list(zip(counts, reference, strict=True))
        rows.append((name, *(f"{ours:,} ({ours / max(1, theirs):.2f})" for ours, theirs in both)))
        ratios += [ours / theirs for ours, theirs in both if ours]
        worst = max(
            worst,
            *(ours / max(1, theirs) / ALLOWANCE_FOR_CYCLES.get(name, 1) for ours, theirs in both),
        )
    section.text("Shortcuts, and their ratio to the reference in `benchmarks/hub.py`:")
    section.table(("graph", "2 hops", "4", "8", "16"), rows)
    section.at_most("size: worst ratio, after 15% for debian's cycles", worst, 1.05)
    section.at_most("size: geometric mean of the ratios other than 0", geometric_mean(ratios), 0.9)


def peer(method: str, graph: Any) -> Any:
    index = pyreachability.catalog.get(method)()
    index.build(graph)
    return index


def speed(folder: Path, section: Section) -> None:
    rows: list[Any] = []
    for name in graphs.ALL:
        graph = graphs.read(folder, name)
        theirs = pyreachability.Graph.from_edges(graph.sources(), graph.indices, graph.nodes)
        ours, shortcut = best(partial(hopcut.construct, to_matrix(graph), hops=2), 1.5)
        row = [ours * 1e3, best(partial(peer, "pll", theirs), 1.5)[0] * 1e3]
        peers = [peer(method, theirs) for method in ("pll", "oreach", "bfl")]
        for pairs in graphs.split_pairs(graph, PAIRS, per_source=200):
            pairs = np.ascontiguousarray(pairs, np.int32)
            test = partial(shortcut.reaches, pairs[:, 0].copy(), pairs[:, 1].copy())
            test()
            times = [best(test, 0.3), *(best(partial(p.query_batch, pairs), 0.3) for p in peers)]
            if not all(np.array_equal(times[0][1], answers) for _, answers in times):
                raise AssertionError(f"the indexes disagree on {name}")
            row += [times[0][0] / PAIRS * 1e9, min(t for t, _ in times[1:]) / PAIRS * 1e9]
        rows.append((name, *row))
    header = ("build, ms", "`pll`", "reachable, ns", "best peer", "unreachable, ns", "best peer")
    section.table(("graph", *header), rows)
    for title, column in (("construction", 1), ("reachable pairs", 3), ("unreachable pairs", 5)):
        faster = geometric_mean(float(row[column + 1]) / float(row[column]) for row in rows)
        section.at_least(f"{title}: times faster, in geometric mean", faster, 1)
    section.at_most("construction: times slower, at worst", max(row[1] / row[2] for row in rows), 2)


def changed_share(graph: Graph, seed: int) -> float:
    keep = np.ones(graph.edges, np.bool_)
    keep[np.random.default_rng(seed).choice(graph.edges, 10, replace=False)] = False
    before, after = (
        hopcut.construct(to_matrix(g), hops=2).edges for g in (graph, graph.filtered(keep))
    )
    return float(100 * (before != after).nnz / before.nnz)


def predictability(folder: Path, section: Section) -> None:
    rows = []
    for name in graphs.ALL:
        graph = graphs.read(folder, name)
        matrix, errors = to_matrix(graph), []
        asked: list[Any] = [
            ("hub", 2, 10**5),
            ("hub", 4, 10**5),
        ]  # over budget, so large ones are sampled
        if name not in graphs.DEEP:
            asked += [("closure", 1, 0), ("three", 3, 0), ("peel", 4, 0), ("log", None, 0)]
        for mode, hops, budget in asked:
            [option] = hopcut.estimate(matrix, mode, hops, max_shortcuts=budget).options[:1]
            real = hopcut.construct(matrix, mode, hops, max_shortcuts=10**8).edges.nnz
            errors.append(100 * abs(option.shortcuts - real) / max(1, real))
        rows.append(
            (name, statistics.median(changed_share(graph, s) for s in range(5)), max(errors))
        )
    section.table(
        (
            "graph",
            "labels changed by removing 10 edges, % (median of 5)",
            "worst error of an estimate, %",
        ),
        rows,
    )
    section.at_most("labels changed: percent, on the worst graph", max(r[1] for r in rows), 1)
    section.at_most("estimates: percent off, at worst", max(r[2] for r in rows), 25)


def start_up(section: Section) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        Path(scratch, "in.csv").write_text(
            "source,target\n" + "".join(f"{n},{n + 1}\n" for n in range(100))
        )
        for title, arguments, goal in (
            ("`hopcut --help`", ["--help"], 0.3),
            ("a small `hopcut construct`", ["construct", "in.csv", "--out", "out.csv"], 2),
        ):
            command = [sys.executable, "-m", "hopcut", *arguments]
            call = partial(subprocess.run, command, cwd=scratch, check=True, capture_output=True)
            call()
            section.at_most(f"{title} in a new process: seconds", best(call, 4.0, 5)[0], goal)


def run(folder: Path, section: Section) -> None:
    sizes(folder, section)
    speed(folder, section)
    predictability(folder, section)
    start_up(section)
