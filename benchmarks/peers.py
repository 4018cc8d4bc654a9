"""hopcut beside the other tools that a user might pick. They all take turns, and must agree."""

import shutil
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import duckdb
import ladybug
import numpy as np
import pyarrow as pa
import rustworkx

from benchmarks.harness import Bench, Loaded, fresh_server
from benchmarks.queries import EACH, PAIR, questions
from benchmarks.reporting import Section, in_turns, same_answers
from hopcut.server.downloads import fetch

GRAPHS = {"git-history": 6, "arxiv": 60}  # and how many questions the slowest peer can bear
APOC = "org.neo4j.procedure:apoc-{}:5.26.19"
# Neo4j has its own versions of these.
NOT_FOR_PLUGINS = ("-commons-", "-slf4j", "-asm-")
APOC_COUNT = (
    EACH + "CALL apoc.path.subgraphNodes(a, {relationshipFilter: '{type}>'}) YIELD node "
    "RETURN count(node) - size($keys)"
)
APOC_PAIRS = (
    "UNWIND $pairs AS pair MATCH (a:{label} {key: pair[0]}) MATCH (b:{label} {key: pair[1]}) "
    "CALL apoc.path.subgraphNodes(a, {relationshipFilter: '{type}>', terminatorNodes: [b], "
    "limit: 1}) YIELD node RETURN count(node)"
)
REACHED = (
    "WITH RECURSIVE reached(node) AS (SELECT $start::INTEGER UNION SELECT target FROM reached "
    "JOIN edges ON source = node) SELECT "
)
Way = tuple[Callable[[], Any], Callable[[], Any]]  # pair tests and counts


def install_apoc(bench: Bench) -> None:
    bench.stop()
    for part in ("core", "common"):
        for jar in fetch(APOC.format(part)).glob("*.jar"):
            if not any(name in jar.name for name in NOT_FOR_PLUGINS):
                shutil.copy(jar, bench.local.neo4j_home / "plugins")
    bench.start()


def in_neo4j(loaded: Loaded, pairs: list[Any], keys: list[Any]) -> dict[str, Way]:
    test, count = (questions(loaded)[title] for title in (PAIR, "`countDescendants`"))

    def way(pair_query: str, count_query: str) -> Way:
        counted = pair_query.replace("collect(row)", "count(row)")
        return (
            partial(loaded.bench.value, loaded.fill(counted), pairs=pairs),
            partial(loaded.bench.value, loaded.fill(count_query), keys=keys),
        )

    return {
        "hopcut": way(test.indexed, count.indexed),
        "Neo4j's own Cypher": way(test.built_in, count.built_in),
        "APOC `subgraphNodes`": way(APOC_PAIRS, APOC_COUNT),
    }


def in_rustworkx(edges: pa.Table, pairs: list[Any], starts: list[int]) -> Way:
    graph: Any = rustworkx.PyDiGraph()
    graph.extend_from_edge_list(list(zip(*edges.to_pydict().values(), strict=True)))
    return (
        lambda: sum(rustworkx.has_path(graph, a, b) for a, b in pairs),
        lambda: sum(len(rustworkx.descendants(graph, start)) for start in starts),
    )


def in_duckdb(edges: pa.Table, pairs: list[Any], starts: list[int]) -> Way:
    connection = duckdb.connect()
    connection.from_arrow(edges).create("edges")

    def value(query: str, **parameters: int) -> int:
        return int(connection.execute(REACHED + query, parameters).fetchall()[0][0])

    test = "EXISTS (FROM reached WHERE node = $target)"
    return (
        lambda: sum(value(test, start=a, target=b) for a, b in pairs),
        lambda: sum(value("count(*) - 1 FROM reached", start=start) for start in starts),
    )


def in_ladybug(edges: pa.Table, pairs: list[Any], starts: list[int]) -> Way:
    connection = ladybug.Connection(ladybug.Database(":memory:"))
    nodes = pa.table({"key": np.union1d(*edges.columns).astype(np.int64)})
    connection.execute(
        "CREATE NODE TABLE N(key INT64 PRIMARY KEY); CREATE REL TABLE E(FROM N TO N)"
    )
    connection.execute("COPY N FROM $rows", {"rows": nodes})
    connection.execute("COPY E FROM $rows", {"rows": edges})
    connection.execute("CALL var_length_extend_max_depth=30000")
    pattern = "MATCH (a:N {key: $start})-[:E* SHORTEST 1..30000]->(b:N%s) RETURN count(b)"

    def value(query: str, **parameters: int) -> int:
        rows: Any = connection.execute(query, parameters)
        return int(rows.get_next()[0])

    return (
        lambda: sum(value(pattern % " {key: $target}", start=a, target=b) for a, b in pairs),
        lambda: sum(value(pattern % "", start=start) for start in starts),
    )


def measure(loaded: Loaded, count: int) -> dict[str, list[Any]]:
    number = {key: at for at, key in enumerate(loaded.keys)}
    pairs = loaded.pairs[:count]
    keys = np.random.default_rng(1).choice(loaded.keys, count, replace=False).tolist()
    numbered = [(number[a], number[b]) for a, b in pairs], [number[key] for key in keys]
    ends = loaded.graph.sources(), loaded.graph.indices
    edges = pa.table([end.astype(np.int64) for end in ends], ["source", "target"])
    ways = in_neo4j(loaded, pairs, keys) | {
        "rustworkx, in the client's memory": in_rustworkx(edges, *numbered),
        "Ladybug, `SHORTEST`": in_ladybug(edges, *numbered),
        "DuckDB, a recursive query": in_duckdb(edges, *numbered),
    }
    columns = [same_answers(in_turns(works)) for works in zip(*ways.values(), strict=True)]
    return {
        name: [column[at].scaled(1e3 / count) for column in columns] for at, name in enumerate(ways)
    }


def run(folder: Path, section: Section) -> None:
    with fresh_server() as bench:
        install_apoc(bench)
        measured = []
        for name, count in GRAPHS.items():
            loaded = Loaded(bench, folder, name)
            loaded.build(store="packed")
            measured.append(measure(loaded, count))
    titles = [f"{question}, {name}" for name in GRAPHS for question in ("pair test", "count")]
    rows = [(tool, *(cell for each in measured for cell in each[tool])) for tool in measured[0]]
    section.table(("ms a question", *titles), rows)
