"""Speed while changes are pending, the cost of the listener, and that of a refresh."""

import statistics
from collections.abc import Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import graphs
from benchmarks.harness import REACHES, SHORTEST_PATH, Bench, Loaded, agreed, fresh_server
from benchmarks.reporting import Section, timed
from hopcut.graph.condensation import condense

PAIRS = 200
ADD = (
    "UNWIND $edges AS e MERGE (a:{label} {key: e[0]}) MERGE (b:{label} {key: e[1]}) CREATE"
    " (a)-[:{type}]->(b)"
)
REMOVE = (
    "UNWIND $edges AS e MATCH (:{label} {key: e[0]})-[r:{type}]->(:{label} {key: e[1]}) DELETE r"
)
GUARDED_ADD = (
    "MATCH (b:{label} {key: $edge[0]}), (a:{label} {key: $edge[1]}) WHERE NOT %s CREATE"
    " (b)-[:{type}]->(a)"
)
GOALS = {"100 added": 100, "1,000 added": 30, "50 added, 50 deleted": 10}


class Editor:
    def __init__(self, loaded: Loaded) -> None:
        self.loaded, self._random = loaded, np.random.default_rng(2)
        self._order = condense(loaded.graph).members.indices

    def new_edges(self, count: int, to_new_nodes: bool = True) -> list[list[str]]:
        """Along the topological order, so that they close no cycle. One in five has a new end."""
        places = np.sort(self._random.integers(len(self._order), size=(count, 2)))
        edges = self.loaded.keys[self._order[places]].tolist()
        for edge in edges[::5] if to_new_nodes else ():
            edge[1] = f"new {self._random.integers(2**62)}"
        return list(edges)

    def old_edges(self, count: int) -> list[list[str]]:
        graph = self.loaded.graph
        chosen = self._random.choice(graph.edges, count, replace=False)
        return list(
            self.loaded.keys[
                np.column_stack([graph.sources()[chosen], graph.indices[chosen]])
            ].tolist()
        )

    def apply(self, query: str, edges: list[list[str]]) -> None:
        self.loaded.bench.value(self.loaded.fill(query), edges=edges)

    def states(self) -> Iterator[tuple[str, int]]:
        """Changes pile up without a refresh, until there are too many."""
        added = self.new_edges(50)
        self.apply(ADD, added)
        self.apply(REMOVE, removed := self.old_edges(50))
        yield "50 added, 50 deleted", 0
        self.apply(REMOVE, added)
        self.apply(ADD, removed)
        self.loaded.bench.db.refresh(self.loaded.index)
        pending = 0
        for count in (1, 100, 1000, 4900, 5100):
            self.apply(ADD, self.new_edges(count - pending))
            pending = count
            yield f"{count:,} added", count


def guard_ratio(editor: Editor) -> tuple[float, float]:
    """Milliseconds per transaction that checks for a cycle and then adds an edge."""
    loaded = editor.loaded
    edges = editor.new_edges(200, to_new_nodes=False)
    times = []
    for test in (f"EXISTS {{ {SHORTEST_PATH} }}", "hopcut.reaches('{index}', a, b)"):
        query = loaded.fill(GUARDED_ADD % test)
        loaded.bench.value(f"EXPLAIN {query}", edge=edges[0])
        seconds = sum(timed(partial(loaded.bench.value, query, edge=edge))[0] for edge in edges)
        times.append(seconds / len(edges) * 1e3)
        editor.apply(REMOVE, edges)
        loaded.bench.db.refresh(loaded.index)
    return times[0], times[1]


def listener_cost(section: Section) -> None:
    """Two servers take turns, so that drift in the machine's speed hits both alike."""
    seconds: dict[tuple[str, bool], list[float]] = {}
    with ExitStack() as stack:
        benches = {jar: stack.enter_context(fresh_server("1g")) for jar in (False, True)}
        benches[False].stop()
        benches[False].start(with_plugin=False)
        for bench in benches.values():
            bench.db.load([(n, n + 1) for n in range(2000)])
            bench.db.build("line", "LINK")
        for turn in range(90):
            if turn % 30 == 0:
                benches[True].value("MATCH (:Node)-[r:LINK]->(b) WHERE r.extra DELETE r")
                benches[False].value("MATCH (:Node)-[r:LINK]->(b) WHERE r.extra DELETE r")
                benches[True].db.refresh("line")  # below the limit, every commit writes a record
            for kind in ("OTHER", "LINK"):
                for jar, bench in benches.items():
                    seconds.setdefault((kind, jar), []).append(small_writes(bench, kind, turn))
    rows = []
    for kind, title, goal in (("OTHER", "touches no index", 5), ("LINK", "touches one", 25)):
        without, with_jar = (seconds[kind, jar][40:] for jar in (False, True))
        extra = 100 * statistics.median(b / a - 1 for a, b in zip(without, with_jar, strict=True))
        rows.append((title, statistics.median(without) * 1e6, statistics.median(with_jar) * 1e6))
        section.at_most(f"listener, a write that {title}: percent slower", extra, goal)
    section.text("Microseconds per transaction that creates one relationship:")
    section.table(("transaction", "without the jar", "with it"), rows)


def small_writes(bench: Bench, kind: str, turn: int, count: int = 100) -> float:
    query = (
        f"MATCH (a:Node {{key: $a}}), (b:Node {{key: $b}}) CREATE (a)-[:{kind} {{extra:"
        " true}]->(b)"
    )
    with bench.db.driver.session() as session:
        starts = [(turn * count + step) % 1990 for step in range(count)]
        return (
            timed(lambda: [session.run(query, a=a, b=a + 3).consume() for a in starts])[0] / count
        )


def refresh_cost(editor: Editor, first: float, shortcuts: int, section: Section) -> None:
    writes, seconds = [], []
    for _ in range(3):
        editor.apply(ADD, added := editor.new_edges(5, to_new_nodes=False))
        editor.apply(REMOVE, removed := editor.old_edges(5))
        result = editor.loaded.bench.db.refresh(editor.loaded.index)
        writes.append(result.added + result.removed)
        seconds.append(result.timings["total"])
        editor.apply(REMOVE, added)
        editor.apply(ADD, removed)
        editor.loaded.bench.db.refresh(editor.loaded.index)
    section.text(
        f"A first build of git-history wrote {shortcuts:,} shortcuts in {first:.1f} s. Three"
        " refreshes, each after 5 random edges were added and 5 deleted, made"
        f" {', '.join(f'{w:,}' for w in writes)} writes, in a median of"
        f" {statistics.median(seconds):.1f} s."
    )
    section.at_most(
        "refresh: percent of a build's writes", 100 * statistics.median(writes) / shortcuts, 2
    )
    section.at_most("refresh: share of a build's time", statistics.median(seconds) / first, 0.33)


def run(folder: Path, section: Section) -> None:
    rows: list[Any] = []
    guards, lines, first_calls = [], {}, []
    with fresh_server() as bench:
        for name in graphs.IN_NEO4J:
            editor = Editor(loaded := Loaded(bench, folder, name))
            built = loaded.build().result
            assert built is not None
            if name == "git-history":
                refresh_cost(editor, built.timings["total"], built.shortcuts, section)
            if name in graphs.DEEP:
                theirs, ours = guard_ratio(editor)
                guards.append((name, theirs, ours))
                section.at_least(f"guard against cycles, {name}: times faster", theirs / ours, 5)
            ratios: list[float] = []
            pairs, points = loaded.pairs[: PAIRS if name in graphs.DEEP else None], []
            for state, pending in editor.states():
                first_calls.append((loaded.time_pairs(REACHES, pairs[:1], 0)[0], state, name))
                seconds = 5.0 if not rows and not ratios else 1.0
                theirs, ours = agreed(
                    *(loaded.time_pairs(q, pairs, seconds) for q in (SHORTEST_PATH, REACHES))
                )
                ratios.append(theirs / ours)
                points += [(pending, ours)] if pending else []
                if name in graphs.DEEP and state in GOALS:
                    section.at_least(f"{state}, {name}: times faster", theirs / ours, GOALS[state])
            rows.append((name, *ratios))
            lines[name] = points
            print(rows[-1], guards[-1:], flush=True)
            bench.db.drop(loaded.index)
    section.text("How many times faster `hopcut.reaches` is than `shortestPath`, by pending edges:")
    states = ("50 added and 50 deleted", "1 added", "100", "1,000", "4,900", "5,100 (live search)")
    section.table(("graph", *states), rows)
    slowest, state, name = max(first_calls)
    section.text(
        "The first call after a commit works the new changes out for all queries, and is left out "
        f"above. The slowest took {slowest / 1e6:.1f} s, on {name} with {state}."
    )
    section.at_least(
        "any number pending, on any graph: times faster", min(min(r[1:]) for r in rows), 0.7
    )
    section.at_least(
        "live search on a stale index, on any graph: times faster", min(r[-1] for r in rows), 0.8
    )
    section.plot(
        "pending",
        "Query time against pending changes",
        ("edges added since the refresh", "microseconds per pair"),
        lines,
    )
    section.text("Milliseconds per transaction that checks for a cycle and adds an edge, over 200:")
    section.table(("graph", "`shortestPath`", "`hopcut.reaches`"), guards)
    listener_cost(section)
