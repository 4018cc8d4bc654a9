"""Rival transactions that leave no change record of their own, in bursts.

They add labels, change filtered properties, and write a type that no index covers until nodes turn
dense. Some commits are held up after the listener has run. After each burst the image is compared
with the database, and answers with a search of the edges that plain Cypher gives.
"""

import random
import threading
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
from neo4j.exceptions import Neo4jError, TransientError
from scipy.sparse import coo_array, csgraph

import hopcut
from benchmarks.harness import fresh_server
from benchmarks.reporting import Section
from hopcut.server.releases import NEO4J_VERSION
from hopcut.store.storage import catalog, extraction

RELEASES = ("5.26.0", NEO4J_VERSION)
ANSWERS = 10_000_000
HUBS, CORE, LEAVES = 6, 60, 240
SECONDS_PER_BURST = 0.4
BURSTS_PER_REFRESH = 20
SOURCES = 100
INDEXES: dict[str, dict[str, Any]] = {
    "labelled": {"labels": ["In", "Also"], "where": {"live": True}, "track": "weight"},
    "filtered": {"labels": ["Rival"], "where": {"live": True}, "hops": 4},
}
NODE = "MATCH (n:Rival {key: $key}) "
# Creating a relationship locks a sparse node only at the commit, after the listener has run.
HELD_UP = " WITH count(*) AS done MATCH (gate:Gate) CREATE (gate)-[:PASSED]->(gate)"


class Rivals:
    """Keys run through the hubs, a core of dense nodes, and leaves that lead to every hub."""

    def __init__(self, db: hopcut.Database, writers: Sequence[str] = ()) -> None:
        self.db, self.answers, self.bursts, self.writes = db, 0, 0, 0
        self.wrong: list[Any] = []
        self.differences: list[Any] = []
        everyone = ("relabel", "refilter", "relink", "crowd", "remark")
        self._writers = [getattr(self, f"_{name}") for name in (*(writers or everyone), "hold")]
        self._draw = random.Random(0)
        self._run("CREATE CONSTRAINT IF NOT EXISTS FOR (n:Rival) REQUIRE n.key IS UNIQUE")
        self._run(
            "UNWIND range(0, $last) AS key CREATE (:Rival:In {key: key})", last=HUBS + CORE - 1
        )
        self._run("MATCH (n:Rival) UNWIND range(1, 60) AS i CREATE (n)-[:NOTE]->(:Note)")
        for _ in range(3 * CORE):
            self._link(self._draw)
        self._renew_leaves()
        for name, settings in INDEXES.items():
            db.build(name, "TIE", store="packed", allow_empty=True, **settings)

    def _run(self, query: str, **parameters: Any) -> list[Any]:
        with self.db.driver.session(notifications_min_severity="OFF") as session:
            return session.run(query, parameters).values()

    def _core(self, draw: random.Random) -> int:
        return HUBS + draw.randrange(CORE)

    def _renew_leaves(self) -> None:
        """A node turns dense only once."""
        self._run("MATCH (n:Leaf|Gate) DETACH DELETE n")
        self._run(
            "CREATE (:Gate) WITH 1 AS one UNWIND range($first, $first + $count - 1) AS key "
            "CREATE (n:Rival:In:Leaf {key: key}) WITH n UNWIND range(0, $hubs - 1) AS hub "
            "MATCH (h:Rival {key: hub}) CREATE (n)-[:TIE {live: true}]->(h)",
            first=HUBS + CORE,
            count=LEAVES,
            hubs=HUBS,
        )

    def _link(self, draw: random.Random) -> None:
        query = NODE + "MATCH (m:Rival {key: $other}) CREATE (n)-[:TIE {live: $live}]->(m)"
        self._run(query, key=self._core(draw), other=self._core(draw), live=draw.random() < 0.5)

    def _relink(self, draw: random.Random) -> None:
        self._link(draw)
        self._run(NODE + "MATCH (n)-[r:TIE]->() WITH r LIMIT 1 DELETE r", key=self._core(draw))

    def _relabel(self, draw: random.Random) -> None:
        keys = [self._core(draw) for _ in range(8)]
        change = "SET" if draw.random() < 0.6 else "REMOVE"
        self._write(
            f"UNWIND $keys AS key MATCH (n:Rival {{key: key}}) {change} n:In", draw, keys=keys
        )

    def _refilter(self, draw: random.Random) -> None:
        query = NODE + "MATCH (n)-[r:TIE]->() SET r.live = NOT r.live, r.weight = rand()"
        self._write(query, draw, key=self._core(draw))

    def _remark(self, draw: random.Random) -> None:
        """A second label changes no edge, but has the image read the hubs' edges."""
        change = draw.choice(["SET", "REMOVE"])
        self._run(f"MATCH (n:Rival) WHERE n.key < {HUBS} {change} n:Also")

    def _crowd(self, draw: random.Random) -> None:
        keys = [HUBS + CORE + draw.randrange(LEAVES) for _ in range(30)]
        notes = "UNWIND [1, 2, 3] AS i CREATE (n)-[:NOTE]->(n)"
        self._run("UNWIND $keys AS key MATCH (n:Rival {key: key}) " + notes, keys=keys)

    def _write(self, query: str, draw: random.Random, **parameters: Any) -> None:
        self._run(query + (HELD_UP if draw.random() < 0.4 else ""), **parameters)

    def _hold(self, draw: random.Random) -> None:
        with self.db.driver.session() as session, session.begin_transaction() as tx:
            tx.run("MATCH (gate:Gate)-[r]->() DELETE r").consume()
            tx.run("MATCH (gate:Gate) SET gate.held = true").consume()
            threading.Event().wait(draw.random() / 20)

    def _ask(self, draw: random.Random) -> None:
        """No write touches the edges of the leaves."""
        query = "MATCH (n:Rival {key: $key}) RETURN hopcut.countAncestors('labelled', n)"
        try:
            [[found]] = self._run(query, key=draw.randrange(HUBS))
        except Neo4jError as error:
            found = error.code
        self.answers += 1
        if found != LEAVES:
            self.wrong.append(("ancestors of a hub", found))

    def burst(self) -> None:
        stop = threading.Event()

        def repeat(step: Callable[[random.Random], None], seed: float) -> int:
            draw, steps = random.Random(seed), 0
            while not stop.is_set():
                # Deadlocks, and relationships that a rival has deleted.
                with suppress(TransientError):
                    try:
                        step(draw)
                        steps += 1
                    except Neo4jError as error:
                        if "EntityNotFound" not in str(error.code):
                            raise
            return steps

        with ThreadPoolExecutor(len(self._writers) + 1) as pool:
            running = [
                pool.submit(repeat, s, self._draw.random()) for s in (self._ask, *self._writers)
            ]
            stop.wait(SECONDS_PER_BURST)
            stop.set()
        self.writes += sum([each.result() for each in running][1:])
        self.bursts += 1
        for name in INDEXES:
            self._check(name)
            if self.bursts % BURSTS_PER_REFRESH == 0:
                self.db.refresh(name)
        self._renew_leaves()

    def _check(self, name: str) -> None:
        size, label = HUBS + CORE + LEAVES, "|".join(INDEXES[name]["labels"])
        stored = f"MATCH (a:{label})-[:TIE {{live: true}}]->(b:{label})"
        [ends] = self._run(f"{stored} RETURN collect(a.key), collect(b.key)")
        graph = coo_array((np.ones(len(ends[0])), ends), (size, size)).tocsr()
        sources = [*range(HUBS + CORE), *self._draw.sample(range(size), SOURCES - HUBS - CORE)]
        expected = np.isfinite(csgraph.shortest_path(graph, unweighted=True, indices=sources))
        # Repeated calls are answered from one end or the other, so both orders take their turn.
        order = (
            "UNWIND all AS b UNWIND some AS a"
            if self.bursts % 2
            else "UNWIND some AS a UNWIND all AS b"
        )
        [[found]] = self._run(
            "MATCH (n:Rival) WITH n ORDER BY n.key WITH collect(n) AS all "
            f"WITH all, [key IN $sources | all[key]] AS some {order} "
            "RETURN collect(hopcut.reaches($name, a, b))",
            name=name,
            sources=sources,
        )
        answers = np.reshape(found, expected.shape, order="F" if self.bursts % 2 else "C")
        self.answers += answers.size
        self.wrong += [(name, sources[a], int(b)) for a, b in np.argwhere(answers != expected)]
        audit, connection = extraction.Audit(name), self.db._connection
        extraction.live_fingerprint(connection, catalog.get(connection, name).definition, audit)
        self.differences += [audit.drift] if audit.drift else []


def run(folder: Path, section: Section) -> None:
    rows = []
    for release in RELEASES:
        with fresh_server("1g", version=release) as bench:
            rivals = Rivals(bench.db)
            while rivals.answers < ANSWERS / len(RELEASES):
                rivals.burst()
            drifts = sum(status.drifts or 0 for status in bench.db.list())
        print(rivals.wrong[:10], rivals.differences[:10])
        rows.append(
            (release, rivals.bursts, rivals.writes, rivals.answers, len(rivals.wrong), drifts)
        )
        section.at_most(f"wrong answers and drifts on {release}", len(rivals.wrong) + drifts, 0)
    section.table(("Neo4j", "bursts", "commits", "answers", "wrong", "differences"), rows)
