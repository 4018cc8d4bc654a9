"""A fresh local server, and real graphs in it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import hopcut
from benchmarks import graphs
from benchmarks.reporting import Rounds, best_each, in_turns
from hopcut.graph.condensation import condense
from hopcut.server.local import LocalServer
from hopcut.store.connection import Connection

PAIRS = 1000
SHORTEST_PATH = "MATCH shortestPath((a)-[:{type}*0..]->(b))"
REACHES = "WITH * WHERE hopcut.reaches('{index}', a, b)"
EACH_PAIR = (
    "UNWIND range(0, size($pairs) - 1) AS row MATCH (a:{label} {key: $pairs[row][0]}) "
    "MATCH (b:{label} {key: $pairs[row][1]}) WITH row, a, b"
)
# It keeps half of the rows, as a pair test does.
LOOK_UPS = f"{EACH_PAIR} SKIP 0 WHERE row % 2 = 0 OR a = b RETURN collect(row)"

Measured = tuple[float, Any]


class Question(NamedTuple):
    built_in: str
    indexed: str
    items: int
    parameters: dict[str, Any]


class Bench:
    def __init__(self, local: LocalServer, version: str | None = None) -> None:
        self.local, self.version = local, version
        self.start()

    def start(self, with_plugin: bool = True) -> None:
        state = self.local.start(version=self.version, with_plugin=with_plugin, watch=False)
        self.environment = {"NEO4J_URI": state.uri, "NEO4J_PASSWORD": state.password}
        self.db = hopcut.connect(state.uri, password=state.password)
        self.connection: Connection = self.db._connection

    def stop(self) -> None:
        self.db.close()
        self.local.stop()

    def restart(self) -> None:
        self.stop()
        self.start()

    def value(self, query: str, /, **parameters: Any) -> Any:
        rows = self.connection.write(query, **parameters)
        return rows[0][0] if rows else None


@contextmanager
def fresh_server(
    heap: str = "4g", settings: str = "", version: str | None = None
) -> Iterator[Bench]:
    os.environ["HOPCUT_JAVA_OPTIONS"] = f"-Xms{heap} -Xmx{heap}"
    with tempfile.TemporaryDirectory() as home:
        Path(home, "extra.conf").write_text(settings)
        bench = Bench(LocalServer(Path(home)), version)
        try:
            yield bench
        finally:
            bench.stop()


class Loaded:
    """A real graph under a label, type and index name of its own, with pairs to ask."""

    def __init__(
        self,
        bench: Bench,
        folder: Path,
        name: str,
        index: str | None = None,
        condensed: bool = False,
        weighted: bool = False,
    ) -> None:
        self.bench, self.name = bench, name
        self.index = index or name.replace("-", "_")
        self.label, self.type = self.index.title(), self.index.upper()
        self.graph, keys = graphs.read_keyed(folder, name)
        if condensed:
            parts = condense(self.graph)
            linked = np.union1d(parts.dag.sources(), parts.dag.indices)
            self.graph, keys = parts.dag.induced(linked), keys.take(parts.representatives()[linked])
        self.keys = np.array(keys.to_pylist(), object)
        edges = {"source": keys.take(self.graph.sources()), "target": keys.take(self.graph.indices)}
        if weighted:
            edges["share"] = 1 / self.graph.degrees()[self.graph.sources()]
        bench.db.load(edges, self.label, self.type)
        self.yes, self.no = (
            self.keys[half].tolist() for half in graphs.split_pairs(self.graph, PAIRS // 2)
        )
        self.pairs = [pair for both in zip(self.yes, self.no, strict=True) for pair in both]

    def build(self, **settings: Any) -> hopcut.Index:
        return self.bench.db.build(self.index, self.type, self.label, **settings)

    def fill(self, query: str) -> str:
        for name in ("type", "index", "label"):
            query = query.replace(f"{{{name}}}", getattr(self, name))
        return query

    def time(self, question: Question, *queries: str, seconds: float = 1.5) -> list[Measured]:
        """For each query, microseconds per item and its one value. The queries take turns."""
        texts = list(map(self.fill, queries))
        runs = [partial(self.bench.value, text, **question.parameters) for text in texts]
        for text in texts:
            self.bench.value(f"EXPLAIN {text}", **question.parameters)
        return [(took / question.items * 1e6, value) for took, value in best_each(runs, seconds)]

    def in_turns(
        self, items: int, *queries: str, seconds: float = 0.25, **parameters: Any
    ) -> list[Rounds]:
        """For each query, microseconds per item."""
        runs = [partial(self.bench.value, self.fill(query), **parameters) for query in queries]
        return [each.scaled(1e6 / items) for each in in_turns(runs, seconds)]

    def pair_test(self, pairs: list[Any] | None = None) -> Question:
        """Its value lists the reachable pairs."""
        pairs = pairs or self.pairs
        return Question(
            f"{EACH_PAIR} {SHORTEST_PATH} RETURN collect(row)",
            f"{EACH_PAIR} {REACHES} RETURN collect(row)",
            len(pairs),
            {"pairs": pairs},
        )

    def served(self) -> dict[str, int]:
        query = "CALL hopcut.stats() YIELD name, imageBytes, fromImage, fromStore, live"
        [row] = self.bench.connection.read(f"{query} WHERE name = $name RETURN *", name=self.index)
        return dict(row)


def agreed(*measured: Measured) -> list[float]:
    """The times of ways that must have given one answer."""
    if any(value != measured[0][1] for _, value in measured):
        raise AssertionError("the ways disagree")
    return [time for time, _ in measured]
