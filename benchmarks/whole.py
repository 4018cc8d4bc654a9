"""The questions about a whole graph, beside listing its nodes and beside networkx."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np

from benchmarks import graphs
from benchmarks.harness import Loaded, fresh_server
from benchmarks.reporting import Rounds, Section, figure, in_turns, same_answers

CALLS = {
    "`edges`": "edges('{index}', {%s}) YIELD relationship",
    "`levels`": "levels('{index}', {%s}) YIELD node",
    "`dominators`": "dominators('{index}', {%s}) YIELD node",
    "`rollUp`": "rollUp('{index}', {weight: 'share', along: 'sum', across: 'min'%s}) YIELD node",
    "`counts`": "counts('{index}', {%s}) YIELD node",
    "`counts` with `error: 0.05`": "counts('{index}', {error: 0.05%s}) YIELD node",
    "`redundant`": "redundant('{index}', {%s}) YIELD relationship",
}
MOST_ROWS = {"`edges`": 4, "`levels`": 6, "`dominators`": 6, "`rollUp`": 6}
MOST_ROWS |= {"`counts`": 20, "`redundant`": 20}
LINEAR = [title for title in CALLS if title not in ("`counts`", "`redundant`")]
START = "MATCH (a:{label} {key: $key}) "
LISTING = START + "CALL hopcut.ancestors('{index}', a) YIELD node RETURN count(*)"
STOPS = 25_000


def query(title: str, more: str = "") -> str:
    comma = ", " if more and "{%s" not in CALLS[title] else ""
    return f"CALL hopcut.{CALLS[title] % (comma + more)} RETURN count(*)"


def most_reached(loaded: Loaded) -> tuple[Any, int]:
    """The key of the node with the most ancestors, and their number."""
    top = "YIELD node, ancestors RETURN [node.key, ancestors] ORDER BY ancestors DESC LIMIT 1"
    key, count = loaded.bench.value(loaded.fill("CALL hopcut.counts('{index}', {}) " + top))
    return key, count


def fetch_into_networkx(loaded: Loaded) -> int:
    """Only that: no question is answered yet."""
    rows = loaded.bench.connection.read(loaded.fill("MATCH (a)-[:{type}]->(b) RETURN a.key, b.key"))
    return len(nx.DiGraph(map(tuple, rows)))


def measure(loaded: Loaded, *peers: Callable[[], Any]) -> tuple[Rounds, dict[str, Rounds], Any]:
    """Seconds for one listed row, for each question, and for the peers."""
    key, count = most_reached(loaded)
    asked = [partial(loaded.bench.value, loaded.fill(query(title))) for title in CALLS]
    row, *rest = in_turns(
        [partial(loaded.bench.value, loaded.fill(LISTING), key=key), *asked, *peers]
    )
    return row.scaled(1 / count), dict(zip(CALLS, rest, strict=False)), rest[len(CALLS) :]


def in_rows(loaded: Loaded, title: str, took: Rounds, row: Rounds) -> float:
    return took.over(row).median / (
        loaded.graph.edges if title == "`edges`" else loaded.graph.nodes
    )


def on_real_graph(loaded: Loaded, cells: dict[str, list[Any]], section: Section) -> None:
    row, times, [fetching] = measure(loaded, partial(fetch_into_networkx, loaded))
    for title, took in times.items():
        cells[title].append(took.median * 1e3)
        name = f"{title}, {loaded.name}"
        if title in MOST_ROWS and loaded.name in graphs.DEEP:
            section.at_most(f"{name}: rows", in_rows(loaded, title, took, row), MOST_ROWS[title])
        elif title in MOST_ROWS and title != "`edges`":
            section.at_least(f"{name}: times faster", fetching.over(took).median, 20)
    cells["only fetching the edges into networkx"].append(fetching.median * 1e3)


def stop_labels(loaded: Loaded, section: Section) -> None:
    stops = np.random.default_rng(0).choice(loaded.keys, STOPS, replace=False).tolist()
    mark = "UNWIND $keys AS key MATCH (n:{label} {key: key}) SET n:Stop"
    loaded.bench.value(loaded.fill(mark), keys=stops)
    each = "UNWIND $keys AS key MATCH (a:{label} {key: key}) WHERE NOT a:Stop "
    pattern = (
        "CALL (a) { MATCH (a) ((m:!Stop)-[:{type}]->())+ (n) WITH DISTINCT n WHERE n <> a "
        "RETURN count(n) AS found } RETURN sum(found)"
    )
    call = "RETURN sum(hopcut.countDescendants('{index}', a, {stopLabels: ['Stop']}))"
    keys = loaded.keys[:: len(loaded.keys) // 300].tolist()
    theirs, ours = same_answers(loaded.in_turns(1, each + pattern, each + call, keys=keys))
    section.at_least("`stopLabels`: times faster than a pattern", theirs.over(ours).median, 1)


def growth(small: Loaded, large: Loaded, section: Section) -> None:
    """On a history, whose depth is the worst case for exact counts."""
    sizes = small, large
    for title in CALLS:
        near = [START + query(title, "sources: a, maxHops: 10")]
        works = [partial(each.bench.value, each.fill(query(title))) for each in sizes]
        works += [partial(each.bench.value, each.fill(*near), key="n50000") for each in sizes]
        few, many, near_few, near_many = in_turns(works, 0.1)
        section.at_most(f"{title} of a small scope: growth", near_many.over(near_few).median, 1.5)
        per_edge = many.over(few).median * small.graph.edges / large.graph.edges
        if title in LINEAR:
            section.at_most(f"{title}: growth for each edge", per_edge, 1.5)
        if title not in LINEAR or "error" in title:
            print(f"{title}: {figure(many.median)} s, {figure(per_edge)} times for each edge")
    key, count = most_reached(large)
    queries = LISTING, query("`counts`"), query("`counts` with `error: 0.05`"), query("`redundant`")
    row, exact, estimated, redundant = large.in_turns(1_000_000, *queries, key=key)
    rows = in_rows(large, "`counts`", exact, row.scaled(1 / count))
    section.at_most("`counts` of a million nodes: rows", rows, 200)
    section.text(
        f"On a generated history of {large.graph.nodes:,} nodes, `counts` takes"
        f" {figure(exact.median)} s, or {figure(estimated.median)} s with `error: 0.05`, and"
        f" `redundant` takes {figure(redundant.median)} s."
    )


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)
    with fresh_server() as bench:

        def indexed(name: str, hops: int) -> Loaded:
            loaded = Loaded(bench, folder, name, weighted=True)
            loaded.build(store="packed", track="share", hops=hops)
            return loaded

        for name in graphs.IN_NEO4J:
            on_real_graph(loaded := indexed(name, 2), cells, section)
            if name == "debian":
                stop_labels(loaded, section)
        section.table(("ms", *graphs.IN_NEO4J), [(title, *row) for title, row in cells.items()])
        growth(indexed("small-history", 16), indexed("long-history", 16), section)
