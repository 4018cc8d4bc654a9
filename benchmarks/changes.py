"""Speed while changes are pending, beside Neo4j's on the same changed graph with no index."""

import statistics
import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import graphs
from benchmarks.harness import LOOK_UPS, Loaded, agreed, fresh_server
from benchmarks.queries import pairs_over_rows
from benchmarks.reporting import Section, figure, timed
from hopcut.graph.condensation import condense

BATCH = 5000
ADD = (
    "UNWIND $edges AS e MERGE (a:{label} {key: e[0]}) MERGE (b:{label} {key: e[1]}) CREATE"
    " (a)-[:{type} {extra: true}]->(b)"
)
RESTORE = ADD.replace(" {extra: true}", "")
EDGES = "UNWIND $edges AS e MATCH (:{label} {key: e[0]})-[r:{type}]->(:{label} {key: e[1]})"
REMOVE, WITHDRAW = f"{EDGES} DELETE r", f"{EDGES} WHERE r.extra DELETE r"


class Mix(NamedTuple):
    added: int
    deleted: int
    times_faster: tuple[float, float, float]
    at_merges: bool = False


MIXES = {
    "100 added": Mix(100, 0, (250, 7, 1)),
    "50 added, 50 deleted": Mix(50, 50, (100, 6, 1)),
    "the same, at merges": Mix(50, 50, (100, 6, 1), at_merges=True),
    "4,000 added, 4,000 deleted": Mix(4000, 4000, (15, 4, 0.9)),
    "45,000 added, 5,000 deleted": Mix(45_000, 5000, (15, 4, 0.9)),
}


class Editor:
    def __init__(self, loaded: Loaded, seed: int = 2) -> None:
        self.loaded, self._random = loaded, np.random.default_rng(seed)
        self._order = condense(loaded.graph).members.indices

    def new_edges(self, count: int, to_new_nodes: bool = True) -> list[list[str]]:
        """Along the topological order, so that they close no cycle. One in five has a new end."""
        places = np.sort(self._random.integers(len(self._order), size=(count, 2)))
        edges = self.loaded.keys[self._order[places]].tolist()
        for edge in edges[::5] if to_new_nodes else ():
            edge[1] = f"new {self._random.integers(2**62)}"
        return list(edges)

    def old_edges(self, count: int, at_merges: bool = False) -> list[list[str]]:
        graph = self.loaded.graph
        sources = graph.sources()
        eligible = np.flatnonzero(graph.degrees()[sources] > at_merges)
        chosen = self._random.choice(eligible, count, replace=False)
        return list(self.loaded.keys[np.column_stack([sources, graph.indices])[chosen]].tolist())

    def apply(self, query: str, edges: list[list[str]]) -> None:
        for first in range(0, len(edges), BATCH):
            self.loaded.bench.value(self.loaded.fill(query), edges=edges[first : first + BATCH])


@contextmanager
def changed(loaded: Loaded, mix: Mix) -> Iterator[None]:
    """The same mix makes the same changes each time."""
    editor = Editor(loaded)
    editor.apply(REMOVE, removed := editor.old_edges(mix.deleted, mix.at_merges))
    editor.apply(ADD, added := editor.new_edges(mix.added))
    yield
    editor.apply(WITHDRAW, added)
    editor.apply(RESTORE, removed)


def commit_then_ask(loaded: Loaded) -> float:
    """How much longer a one-edge commit and a pair test take than that commit and the look-ups."""
    edges = Editor(loaded, 3).new_edges(600)
    asked = [loaded.fill(q) for q in (loaded.pair_test().indexed, LOOK_UPS)]
    seconds: list[list[float]] = [[], []]
    with loaded.bench.db.driver.session() as session:
        for turn, edge in enumerate(edges):
            started = time.perf_counter()
            session.run(loaded.fill(ADD), edges=[edge]).consume()
            session.run(asked[turn % 2], pairs=[loaded.pairs[turn // 2]]).consume()
            seconds[turn % 2].append(time.perf_counter() - started)
    Editor(loaded).apply(WITHDRAW, edges)
    return statistics.median(seconds[0]) / statistics.median(seconds[1])


def one_by_one(loaded: Loaded, section: Section) -> None:
    title = f"a commit and a question, {loaded.name}"
    section.at_most(f"{title}: over the look-ups", commit_then_ask(loaded), 1.5)
    edges = Editor(loaded, 4).new_edges(10_000)
    each = ADD.replace("AS e MERGE", "AS e CALL (e) { MERGE") + " } IN TRANSACTIONS OF 1 ROW"
    with loaded.bench.db.driver.session() as session:
        session.run(loaded.fill(each), edges=edges).consume()
    section.at_most(f"{title}: the same, 10,000 commits pending", commit_then_ask(loaded), 1.5)


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)
    first_calls = []
    with fresh_server() as bench:
        all_loaded = [Loaded(bench, folder, name) for name in graphs.IN_NEO4J]
        before = {}
        for loaded in all_loaded:
            for title, mix in MIXES.items():
                with changed(loaded, mix):
                    question = loaded.pair_test()
                    [before[loaded.name, title]] = loaded.time(
                        question, question.built_in, seconds=1
                    )
        for loaded in all_loaded:
            name, question = loaded.name, loaded.pair_test()
            loaded.build()
            loaded.time(question, question.indexed)
            for title, mix in MIXES.items():
                with changed(loaded, mix):
                    ask = partial(bench.value, loaded.fill(question.indexed), **question.parameters)
                    first_calls.append((timed(ask)[0], name, title))
                    theirs, ours = agreed(
                        before[name, title], *loaded.time(question, question.indexed)
                    )
                    cells[title].append(f"{figure(theirs)} / **{figure(ours)}**")
                    least = graphs.by_kind(name, *mix.times_faster)
                    section.at_least(f"{title}, {name}: times faster", theirs / ours, least)
                    if mix.deleted == 50 and not mix.at_merges:
                        section.at_most(
                            f"stale `pairs`, {name}: over its rows", pairs_over_rows(loaded), 1.5
                        )
                bench.db.refresh(loaded.index)
            if name in ("git-history", "debian"):
                one_by_one(loaded, section)
            print(name, loaded.served(), flush=True)
            bench.db.drop(loaded.index)
    section.text("Microseconds per pair test, for `shortestPath` / **hopcut**:")
    section.table(("pending", *graphs.IN_NEO4J), [(title, *row) for title, row in cells.items()])
    slowest, name, title = max(first_calls)
    section.text(
        "These are for a graph that has come to rest. The first 1,000 pairs after the changes took"
        f" {1e3 * statistics.median(c[0] for c in first_calls):.0f} ms in the median, and"
        f" {1e3 * slowest:.0f} ms at most ({name}, {title})."
    )
