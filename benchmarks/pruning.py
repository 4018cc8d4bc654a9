"""Size against query time from the image, by mode and bound, with and without pruning."""

from collections import defaultdict
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

import hopcut
from benchmarks import graphs
from benchmarks.harness import Loaded, agreed, fresh_server
from benchmarks.reporting import Section, best, figure, timed
from hopcut.graph import csr
from hopcut.graph.matrices import to_matrix

MOST_SHORTCUTS = {
    ("arxiv", "peel", 4, True): 64_000,
    ("arxiv", "peel", 8, True): 6700,
    ("debian", "peel", 4, True): 220_000,
    ("debian", "peel", 8, True): 8200,
    ("git-history", "hub", 8, True): 150_000,
    ("circuit-div", "hub", 8, True): 60_000,
    ("arxiv", "large", 8, False): 830_000,
    ("debian", "large", 6, False): 740_000,
}
NAMES = ("git-history", "circuit-div", "debian", "arxiv")
HUBS = [
    ("hub", 2, False),
    *(("hub", hops, prune) for prune in (False, True) for hops in (4, 8, 16)),
]
PEELS = [("peel", 4, True), ("peel", 8, True)]


def sizes(folder: Path, section: Section) -> None:
    for (name, mode, hops, prune), most in MOST_SHORTCUTS.items():
        matrix = to_matrix(graphs.read(folder, name))
        make = partial(hopcut.construct, matrix, mode, hops)
        seconds, shortcut = best(partial(make, prune=prune), runs=3, seconds=30)
        if not hopcut.verify(matrix, shortcut.edges, hops):
            raise AssertionError(f"{mode} on {name} breaks its bound")
        title = f"{mode} at {hops} hops{', pruned' if prune else ''}, {name}"
        section.at_most(f"{title}: shortcuts", shortcut._built.size, most)
        if mode == "peel":
            section.at_most(f"{title}: time over the construction's", seconds / best(make)[0], 21)
    rings = (
        csr.from_pairs(nodes, names, np.roll(names, 1))
        for nodes in (1000, 20_000)
        for names in (np.arange(nodes), np.random.default_rng(0).permutation(nodes))
    )
    each = [
        hopcut.construct(to_matrix(g), "large", 8, s).edges.nnz / g.nodes
        for g in rings
        for s in (0, 1)
    ]
    section.at_most("large at 8 hops on a cycle: shortcuts a node", max(each), 20)


def run(folder: Path, section: Section) -> None:
    sizes(folder, section)
    cells: dict[str, dict[str, str]] = defaultdict(dict)
    lines: dict[str, list[Any]] = defaultdict(list)
    with fresh_server() as bench:
        all_loaded = [Loaded(bench, folder, name) for name in NAMES]
        before = [each.time(q := each.pair_test(), q.built_in)[0] for each in all_loaded]
        for loaded in all_loaded:  # so that the first figure is not that of a cold jar
            loaded.build(hops=4, store="packed")
            loaded.time(question := loaded.pair_test(), question.indexed, seconds=3)
        for loaded, built_in in zip(all_loaded, before, strict=True):
            name, question = loaded.name, loaded.pair_test()
            cells["`shortestPath`, no index"][name] = figure(built_in[0])
            for mode, hops, prune in HUBS + PEELS * (name not in graphs.DEEP):
                size = (
                    loaded.build(mode=mode, hops=hops, prune=prune, store="packed")
                    .status()
                    .shortcuts
                )
                theirs, ours = agreed(built_in, *loaded.time(question, question.indexed))
                cells[f"`{mode}` at {hops}{', pruned' if prune else ''}"][name] = (
                    f"{size:,} / {figure(ours)}"
                )
                if mode == "hub":
                    lines[f"{name}, pruned" if prune else name].append((size, ours, str(hops)))
                if (mode, hops, prune) == ("hub", 8, True) and name in graphs.DEEP:
                    section.at_least(
                        f"pruned hub at 8 hops, {name}: times faster", theirs / ours, 100
                    )
            bench.db.drop(loaded.index)
            if name in graphs.DEEP:
                pruned = timed(partial(loaded.build, hops=8, prune=True))[0]
                bench.db.drop(loaded.index)
                whole = timed(loaded.build)[0]
                section.at_most(f"pruned build, {name}: over one at 2 hops", pruned / whole, 1)
    axes = ("shortcuts", "microseconds per pair")
    section.plot("bounds", "Hub labels by bound, packed and from the image", axes, lines)
    section.table(
        ("shortcuts / µs per pair", *NAMES),
        [(title, *(row.get(name, "") for name in NAMES)) for title, row in cells.items()],
    )
