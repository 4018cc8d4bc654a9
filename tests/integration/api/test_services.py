"""What a service that only asks needs: light imports, pages, quiet logs and quick look-ups."""

import asyncio
import logging
import os
import subprocess
import sys

import pytest

import hopcut
from hopcut.store import keys
from hopcut.store.connection import Connection
from oracle import chain
from worlds import in_transaction

pytestmark = pytest.mark.same_schema

ASK_WITH_LITTLE = """
import sys
sys.modules.update(dict.fromkeys(["numpy", "pyarrow", "scipy", "numba", "pandas"]))
import hopcut
index = hopcut.connect().index("q")
print(index.reaches("n0", "n2"), index.path("n0", "n1"), index.descendants("n1", max_hops=1))
"""


def test_a_question_loads_no_kernels(server):
    """Importing any of the heavy packages fails in that process."""
    server.db.load(chain(3))
    server.db.build("q", "LINK")
    printed = subprocess.check_output(
        [sys.executable, "-c", ASK_WITH_LITTLE], text=True, env=os.environ | server.env
    )
    assert printed == "True ['n0', 'n1'] {'n2'}\n"


@pytest.mark.filterwarnings("ignore:Index 'q' is stale")
def test_pages_neither_repeat_nor_lose_a_key_while_others_write(server):
    server.db.load(chain(24))
    index = server.db.build("q", "LINK")
    seen, after = [], None
    while page := index.descendants("n0", page_size=10, after=after):
        seen, after = seen + sorted(page), max(page)
        server.add("n0", f"a{len(seen)}")
    assert seen == sorted(f"n{at}" for at in range(1, 25))


def test_pages_of_mixed_keys(server):
    server.run(
        "CREATE (a {key: 'top'}) FOREACH (k IN ['b', 10, 'a', 9] | CREATE (a)-[:T]->({key: k}))"
    )
    index = server.db.build("q", "T")
    for asked in (index, index.snapshot()):
        pages = [asked.descendants("top", page_size=2, after=key) for key in (None, "a", 9)]
        assert pages == [{"a", "b"}, {"b", 9}, {10}]


def test_within_logs_nothing_of_its_own(server, caplog):
    server.db.load(chain(3))
    index = server.db.build("q", "LINK")

    async def ask():
        async with (
            hopcut.connect_async(server.uri, password=server.password) as db,
            db.driver.session() as session,
            await session.begin_transaction() as tx,
        ):
            return await (await db.index("q")).within(tx).reaches("n0", "n2")

    with caplog.at_level(logging.INFO, "neo4j.notifications"), in_transaction(server) as (tx, run):
        assert index.within(tx).reaches("n0", "n2") and len(index.within(tx).levels()) == 4
        assert asyncio.run(ask()) and not caplog.records
        run("MATCH (n) RETURN id(n)")
        assert "deprecated" in caplog.text


def test_keys_with_no_edge_cost_no_scan_where_an_indexed_label_covers_the_graph(jar, monkeypatch):
    jar.db.load(chain(3))
    jar.run("CREATE (:Node {key: 'lone'})")
    index, statements = jar.db.build("q", "LINK"), []
    read = Connection.read

    def recorded(self, query, /, **parameters):
        statements.append(query)
        return read(self, query, **parameters)

    monkeypatch.setattr(Connection, "read", recorded)
    assert index.descendants(["lone", "n2"]) == {"n3"}
    assert not [each for each in statements if "MATCH (n) WHERE n.`key`" in each]
    jar.run("MATCH (n:Node {key: 'n1'}) CREATE (:Other {key: 'lone'})-[:LINK]->(n)")
    assert index.descendants(["lone", "n2"]) == {"n1", "n2", "n3"}
    assert [each for each in statements if "MATCH (n) WHERE n.`key`" in each]


def test_reading_every_node_for_a_key_is_warned_of_once(jar, caplog, monkeypatch):
    monkeypatch.setattr(keys, "SLOW_SCAN_NODES", 2)
    jar.run("CREATE (:P {name: 'a'})-[:T]->(:P {name: 'b'})")
    labelled = jar.db.build("labelled", "T", "P", key="name")
    index = jar.db.build("q", "T", key="name")
    with caplog.at_level(logging.WARNING, "hopcut"):
        assert labelled.reaches("a", "b") and not caplog.text
        assert index.reaches("a", "b") and not index.reaches("b", "a")
    assert caplog.text.count("CREATE INDEX FOR (n:YourLabel) ON (n.`name`)") == 1
