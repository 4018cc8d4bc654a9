"""Filters, paths and the acyclic constraint, beside Neo4j's best before any index is built."""

import statistics
import time
from collections import defaultdict
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Any

import neo4j
import numpy as np

import hopcut
from benchmarks import graphs
from benchmarks.changes import Editor
from benchmarks.harness import EACH_PAIR, Loaded, Measured, Question, agreed, fresh_server
from benchmarks.queries import EACH
from benchmarks.reporting import Section, figure
from hopcut.graph.search import distances

# Seconds after which Neo4j is stopped, and taken to have answered.
PATIENCE = 6
KEPT = "{where: {at: {lt: 900}}}"
COUNT, REACHES = "`countDescendants`, tracked filter", "`reaches`, tracked filter"
UNTRACKED, TYPES = "`countDescendants`, untracked filter", "`reaches` with `types`"
PATHS, COMMIT = "`descendantPaths` within 20 hops", "a one-edge commit that may close no cycle"
TIMES_FASTER = {
    COUNT: (30, 12, 1),
    UNTRACKED: (1, 1, 0.8),
    REACHES: (15, 4, 1),
    TYPES: (15, 4, 1),
    PATHS: (3, 3, 1),
    COMMIT: (2, 0.9, 0.9),
}
ENDS = "MATCH (a:{label} {key: $edge[0]}), (b:{label} {key: $edge[1]}) "
ADD = "CREATE (a)-[:{type} {extra: true}]->(b)"
CHECKED_ADD = ENDS + "WHERE NOT EXISTS { MATCH shortestPath((b)-[:{type}*0..]->(a)) } " + ADD


def decorate(loaded: Loaded) -> None:
    """Each edge gets `at` from 0 to 999. Those below 900 also get a twin of a second type."""
    edges = loaded.keys[np.column_stack([loaded.graph.sources(), loaded.graph.indices])]
    values = np.random.default_rng(5).integers(1000, size=len(edges))
    query = (
        "UNWIND $edges AS e MATCH (a:{label} {key: e[0]}), (b:{label} {key: e[1]}) "
        "MATCH (a)-[r:{type}]->(b) SET r.at = e[2] FOREACH (_ IN CASE WHEN e[2] < 900 THEN [1] END "
        "| CREATE (a)-[:{type}_KEPT]->(b))"
    )
    Editor(loaded).apply(query, np.column_stack([edges, values.astype(object)]).tolist())


def questions(loaded: Loaded) -> dict[str, Question]:
    few = 30 if loaded.name in graphs.DEEP else 300
    keys = {"keys": np.random.default_rng(1).choice(loaded.keys, few, replace=False).tolist()}
    pairs = {"pairs": loaded.pairs[:300]}
    counted = (
        EACH + "CALL (a) { MATCH (a)-[r:{type}*0..]->(n) WHERE all(e IN r WHERE e.at < 900) "
        "RETURN count(DISTINCT n) - 1 AS found } RETURN sum(found)"
    )
    count = EACH + "RETURN sum(hopcut.countDescendants('%s', a, " + KEPT + "))"
    reaches = EACH_PAIR + " WITH * WHERE hopcut.reaches('%s', a, b, %s) RETURN collect(row)"
    return {
        COUNT: Question(counted, count % "{index}", few, keys),
        UNTRACKED: Question(counted, count % "{index}_bare", few, keys),
        REACHES: Question(
            EACH_PAIR + " MATCH p = shortestPath((a)-[:{type}*0..]->(b)) "
            "WHERE all(e IN relationships(p) WHERE e.at < 900) RETURN collect(row)",
            reaches % ("{index}", KEPT),
            300,
            pairs,
        ),
        TYPES: Question(
            EACH_PAIR + " MATCH shortestPath((a)-[:{type}_KEPT*0..]->(b)) RETURN collect(row)",
            reaches % ("{index}_both", "{types: ['{type}_KEPT']}"),
            300,
            pairs,
        ),
    }


def paths(loaded: Loaded) -> tuple[Question, list[int]]:
    """The question, and by a search the number and the total length of its paths."""
    starts = np.random.default_rng(1).choice(loaded.graph.nodes, 30, replace=False)
    hops = np.concatenate([distances(loaded.graph, np.array([start]), 20) for start in starts])
    summed = "RETURN [count(*), sum(length(path))]"
    question = Question(
        EACH + "MATCH path = ANY SHORTEST (a)-[:{type}]->%s(n) "
        f"WITH path SKIP 0 WHERE 0 < length(path) <= 20 {summed}",
        EACH + "CALL hopcut.descendantPaths('{index}', a, {maxHops: 20}) YIELD path " + summed,
        len(starts),
        {"keys": loaded.keys[starts].tolist()},
    )
    return question, [int((hops > 0).sum()), int(hops[hops > 0].sum())]


def any_shortest(loaded: Loaded) -> Measured:
    """The better of two spellings, each of which takes exponential time on some graphs."""
    question, expected = paths(loaded)
    times = [PATIENCE / question.items * 1e6]
    for repeated in ("{0,20}", "*"):
        timing = partial(loaded.time, question, question.built_in % repeated)
        with suppress(hopcut.TimedOutError):
            [measured] = loaded.bench.connection.limited(timing, PATIENCE + 2)
            times += agreed(measured, (times[0], expected))
    return min(times), expected


def commits(loaded: Loaded, query: str) -> float:
    """The median microseconds of committing one edge that closes no cycle."""
    edges = [e for e in Editor(loaded, 6).new_edges(300, to_new_nodes=False) if e[0] != e[1]]
    seconds = []
    with loaded.bench.db.driver.session() as session:
        for edge in edges:
            started = time.perf_counter()
            summary: neo4j.ResultSummary = session.run(loaded.fill(query), edge=edge).consume()
            seconds.append(time.perf_counter() - started)
            if summary.counters.relationships_created != 1:
                raise AssertionError("an edge was refused")
    loaded.bench.value(loaded.fill("MATCH ()-[r:{type}]->() WHERE r.extra DELETE r"))
    return statistics.median(seconds) * 1e6


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)

    def record(title: str, name: str, theirs: float, ours: float) -> None:
        cells[title].append(f"{figure(theirs)} / **{figure(ours)}**")
        least = graphs.by_kind(name, *TIMES_FASTER[title])
        section.at_least(f"{title}, {name}: times faster", theirs / ours, least)

    with fresh_server() as bench:
        all_loaded = [Loaded(bench, folder, name) for name in graphs.IN_NEO4J]
        # The constraint needs a graph with no cycle.
        dags = [
            Loaded(bench, folder, "debian", "dag", condensed=True)
            if each.name == "debian"
            else each
            for each in all_loaded
        ]
        before, checked = {}, {}
        for loaded, dag in zip(all_loaded, dags, strict=True):
            checked[loaded.name] = min(commits(dag, CHECKED_ADD) for _ in range(2))
            decorate(loaded)
            before[loaded.name] = {PATHS: any_shortest(loaded)} | {
                t: loaded.time(q, q.built_in)[0] for t, q in questions(loaded).items()
            }
        for loaded, dag in zip(all_loaded, dags, strict=True):
            name, both = loaded.name, [loaded.type, f"{loaded.type}_KEPT"]
            loaded.build(store="packed", track="at")
            bench.db.build(f"{loaded.index}_bare", loaded.type, loaded.label, store="packed")
            bench.db.build(f"{loaded.index}_both", both, loaded.label, store="packed")
            for title, question in (questions(loaded) | {PATHS: paths(loaded)[0]}).items():
                record(
                    title,
                    name,
                    *agreed(before[name][title], *loaded.time(question, question.indexed)),
                )
            bench.db.drop_all()
            dag.build(store="packed", acyclic=True)
            record(COMMIT, name, checked[name], min(commits(dag, ENDS + ADD) for _ in range(2)))
            bench.db.drop_all()
    section.table(
        ("µs for Neo4j / **hopcut**", *graphs.IN_NEO4J), [(t, *row) for t, row in cells.items()]
    )
