"""A fresh local server, and real graphs in it."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np

import hopcut
from benchmarks import graphs
from benchmarks.reporting import best
from hopcut.server.local import LocalServer
from hopcut.store.connection import Connection

PAIRS = 1000
SHORTEST_PATH = "MATCH shortestPath((a)-[:{type}*0..]->(b))"
REACHES = "WITH * WHERE hopcut.reaches('{index}', a, b)"


class Bench:
    def __init__(self, local: LocalServer) -> None:
        self.local = local
        self.start()

    def start(self, with_plugin: bool = True) -> None:
        state = self.local.start(with_plugin=with_plugin, watch=False)
        self.environment = {"NEO4J_URI": state.uri, "NEO4J_PASSWORD": state.password}
        self.db = hopcut.connect(state.uri, password=state.password)
        self.connection: Connection = self.db._connection

    def stop(self) -> None:
        self.db.close()
        self.local.stop()

    def value(self, query: str, /, **parameters: Any) -> Any:
        rows = self.connection.write(query, **parameters)
        return rows[0][0] if rows else None


@contextmanager
def fresh_server(heap: str = "4g") -> Iterator[Bench]:
    os.environ["HOPCUT_JAVA_OPTIONS"] = f"-Xms{heap} -Xmx{heap}"
    with tempfile.TemporaryDirectory() as home:
        bench = Bench(LocalServer(Path(home)))
        try:
            yield bench
        finally:
            bench.stop()


class Loaded:
    """A real graph under a label, type and index name of its own, with pairs to ask."""

    def __init__(self, bench: Bench, folder: Path, name: str) -> None:
        self.bench, self.name = bench, name
        self.index = name.replace("-", "_")
        self.label, self.type = self.index.title(), self.index.upper()
        self.graph, keys = graphs.read_keyed(folder, name)
        self.keys = np.array(keys.to_pylist(), object)
        edges = {"source": keys.take(self.graph.sources()), "target": keys.take(self.graph.indices)}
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

    def time(
        self, query: str, items: int, seconds: float = 2.0, **parameters: Any
    ) -> tuple[float, Any]:
        """Microseconds per item, and the query's one value."""
        query = self.fill(query)
        self.bench.value(f"EXPLAIN {query}", **parameters)
        fastest, value = best(lambda: self.bench.value(query, **parameters), seconds, 200)
        return fastest / items * 1e6, value

    def time_pairs(
        self, test: str, pairs: list[Any] | None = None, seconds: float = 2.0
    ) -> tuple[float, Any]:
        """Microseconds per pair for clauses that keep the reachable ones, and which those are."""
        pairs = pairs or self.pairs
        query = (
            "UNWIND range(0, size($pairs) - 1) AS row "
            "MATCH (a:{label} {key: $pairs[row][0]}) MATCH (b:{label} {key: $pairs[row][1]}) "
            f"WITH row, a, b {test} RETURN collect(row)"
        )
        return self.time(query, len(pairs), seconds, pairs=pairs)


def agreed(*measured: tuple[float, Any]) -> list[float]:
    """The times of ways that must have given one answer."""
    if any(value != measured[0][1] for _, value in measured):
        raise AssertionError("the ways disagree")
    return [time for time, _ in measured]
