"""Writers, readers and a refresher at once, with every answer checked against the graph's history.

Each writer owns a part of the graph, so the states of that part form one sequence. An answer is
right if it holds in a state between the last one confirmed before the query and the last one begun
before its end.
"""

import random
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import neo4j
from neo4j.exceptions import DriverError, Neo4jError

NODES = 120
PADDING = 6000
Edge = tuple[int, int]

# Safe to repeat, since a commit's outcome is unknown when the server is killed.
WRITE = """
CALL () { UNWIND $replaced AS key MATCH (n:Node {key: key}) DETACH DELETE n }
CALL () { UNWIND $replaced AS key MERGE (:Node {key: key}) }
CALL () { UNWIND $removed AS e MATCH (:Node {key: e[0]})-[r:LINK]->(:Node {key: e[1]}) DELETE r }
CALL () { UNWIND $added AS e MATCH (a:Node {key: e[0]}), (b:Node {key: e[1]})
          MERGE (a)-[:LINK]->(b) }
"""
REACHES = """
UNWIND $pairs AS pair MATCH (a:Node {key: pair[0]}), (b:Node {key: pair[1]})
WITH pair WHERE hopcut.reaches($index, a, b) RETURN pair[0], pair[1]
"""
PAIRS = """
WITH COLLECT { MATCH (n:Node) WHERE n.key IN [p IN $pairs | p[0]] RETURN n } AS sources,
     COLLECT { MATCH (n:Node) WHERE n.key IN [p IN $pairs | p[1]] RETURN n } AS targets
CALL hopcut.pairs($index, sources, targets) YIELD source, target RETURN source.key, target.key
"""


class Part:
    def __init__(self, number: int) -> None:
        self.first = number * NODES
        self.draw = random.Random(number)
        self.edges = {self.random_edge() for _ in range(int(NODES * 2.2))}
        self.history = [self.closure()]
        self.confirmed = 0

    def random_edge(self) -> Edge:
        source = self.draw.randrange(NODES)
        step = self.draw.randint(1, 5) * (-1 if self.draw.random() < 0.08 else 1)
        return self.first + source, self.first + min(NODES - 1, max(0, source + step))

    def closure(self) -> dict[int, int]:
        reached = {node: 1 << node for node in range(self.first, self.first + NODES)}
        edges, changed = sorted(self.edges, reverse=True), True
        while changed:
            changed = False
            for source, target in edges:
                changed |= bool(reached[target] & ~reached[source])
                reached[source] |= reached[target]
        return reached

    def next_write(self) -> dict[str, Any]:
        # Only odd nodes are replaced, and only even ones are asked about.
        odd = self.first + self.draw.randrange(1, NODES, 2)
        replaced = [odd] if self.draw.random() < 0.1 else []
        removed = self.draw.sample(sorted(self.edges), self.draw.randint(0, 2))
        self.edges = {e for e in self.edges if e not in removed and not set(e) & set(replaced)}
        added = [
            self.random_edge()
            for _ in range(self.draw.randint(0, 4 if len(self.edges) < NODES * 2 else 1))
        ]
        self.edges.update(added)
        self.history.append(self.closure())
        return {"replaced": replaced, "removed": removed, "added": added}


class Stress:
    def __init__(self, driver: neo4j.Driver, indexes: list[str], pairs_per_query: int = 40) -> None:
        self._driver, self._indexes, self._pairs_per_query = driver, indexes, pairs_per_query
        self._parts = [Part(0), Part(1)]
        self._stop, self._counting = threading.Event(), threading.Lock()
        self.answers = self.yeses = 0
        self.wrong: list[Any] = []
        self._run("CREATE CONSTRAINT IF NOT EXISTS FOR (n:Node) REQUIRE n.key IS UNIQUE")
        self._run("UNWIND range(0, $last) AS key CREATE (:Node {key: key})", last=2 * NODES - 1)
        for part in self._parts:
            self._run(WRITE, replaced=[], removed=[], added=list(part.edges))

    @property
    def writes(self) -> int:
        return sum(part.confirmed for part in self._parts)

    def lose_records(self) -> None:
        """Nothing can then be trusted, or held in memory, until a refresh."""
        self._run("MATCH (c:HopcutChange) DELETE c")

    def bulk_write(self) -> None:
        """Touch enough edges for a fold, and leave the graph as it was."""
        self._run("UNWIND range(1, $count) AS i CREATE (:Pad)-[:LINK]->(:Pad)", count=PADDING)
        self._run("MATCH (n:Pad) DETACH DELETE n")

    def _run(self, query: str, **parameters: Any) -> list[Any]:
        deadline = time.monotonic() + 120
        while True:
            try:
                with self._driver.session(notifications_min_severity="OFF") as session:
                    return list(session.run(query, parameters))
            except (DriverError, Neo4jError, OSError) as error:
                refused = (
                    isinstance(error, neo4j.exceptions.ClientError) and not error.is_retryable()
                )
                if (refused and "Procedure" in str(error)) or time.monotonic() > deadline:
                    raise
                time.sleep(0.05)

    def _write(self, part: Part) -> None:
        self._run(WRITE, **part.next_write())
        part.confirmed += 1
        # Bursts and pauses, so that indexes are fresh some of the time.
        self._stop.wait(2.0 if time.monotonic() % 5 < 0.2 else part.draw.random() / 50)

    def _read(self, draw: random.Random) -> None:
        part, index = draw.choice(self._parts), draw.choice(self._indexes)
        nodes = range(part.first, part.first + NODES, 2)
        pairs = [(draw.choice(nodes), draw.choice(nodes)) for _ in range(self._pairs_per_query)]
        first = part.confirmed
        rows = self._run(draw.choice([REACHES, REACHES, PAIRS]), index=index, pairs=pairs)
        states, found = part.history[first:], {tuple(row) for row in rows}
        with self._counting:
            for a, b in pairs:
                if ((a, b) in found) not in {bool(state[a] >> b & 1) for state in states}:
                    self.wrong.append((index, a, b, (a, b) in found, first, len(states)))
            self.answers += len(pairs)
            self.yeses += len(found & set(pairs))

    @contextmanager
    def running(self) -> Iterator[None]:
        def repeat(step: Callable[[Any], None], subject: Any) -> None:
            try:
                while not self._stop.is_set():
                    step(subject)
            except Exception as error:
                self.wrong.append(error)

        work = [(self._write, part) for part in self._parts]
        threads = [threading.Thread(target=repeat, args=each) for each in work]
        threads += [
            threading.Thread(target=repeat, args=(self._read, random.Random(n))) for n in (0, 1)
        ]
        for thread in threads:
            thread.start()
        try:
            yield
        finally:
            self._stop.set()
            for thread in threads:
                thread.join()
