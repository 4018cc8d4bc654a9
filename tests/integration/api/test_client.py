"""What a service expects of the client."""

import asyncio
import logging
import shutil
import signal
import subprocess
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import neo4j
import psutil
import pytest

import hopcut
from hopcut.server import processes
from hopcut.store.bookmarks import Bookmarks
from hopcut.store.connection import Connection
from oracle import chain
from servers import eventually

REPLACE = (
    "MATCH (p:Node {key: 'n39'})-[:LINK]->(old:Node {key: 'n40'}) DETACH DELETE old "
    "CREATE (p)-[:LINK]->(:Node {key: 'n40'})"
)
ASKING = (
    "SHOW TRANSACTIONS YIELD metaData, currentQuery WHERE currentQuery CONTAINS 'hopcut.pairs' "
    "AND metaData.hopcut IS NOT NULL RETURN count(*)"
)
pytestmark = [
    pytest.mark.every_driver,
    pytest.mark.same_schema,
    pytest.mark.filterwarnings("ignore:Index 'q' is stale"),
]


def test_a_question_is_one_statement(server, monkeypatch):
    server.db.load(chain(9))
    index, statements, run = server.db.build("q", "LINK"), [], Connection._run
    index.reaches("n0", "n1")
    monkeypatch.setattr(Connection, "_run", lambda *given: statements.append(given) or run(*given))
    assert index.reaches("n0", "n9") and index.between("n1", "n2", avoid="n5") == {"n1", "n2"}
    assert len(statements) == 2


@pytest.mark.parametrize("rounds", [15, pytest.param(150, marks=pytest.mark.thorough)])
def test_a_node_that_is_being_replaced_stays_reachable(server, rounds):
    server.db.load(chain(40))
    index, stop = server.db.build("q", "LINK"), threading.Event()

    def replace():
        while not stop.is_set():
            server.run(REPLACE)

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(replace)
        try:
            for _ in range(rounds):
                assert index.reaches("n0", "n40") and index.distance("n38", "n40") == 2
                assert index.reaches_each([("n0", "n40")])["reaches"][0].as_py() is not False
        finally:
            stop.set()
        writer.result()


def test_an_index_object_follows_a_rebuild_and_a_drop(jar):
    jar.run("CREATE (:N {key: 'a', id: 'b'})-[:T]->(:N {key: 'b', id: 'a'})")
    index = jar.db.build("q", "T")
    assert index.reaches("a", "b")
    jar.db.build("q", "T", key="id")
    assert not index.reaches("a", "b")
    jar.db.build("q", "T", key=["key", "id"])
    assert index.descendants(("a", "b")) == {("b", "a")}
    jar.db.drop("q")
    with pytest.raises(hopcut.NotFoundError, match="Unknown index"):
        index.descendants(("a", "b"))


def test_threads_share_a_database_and_it_logs(jar, caplog):
    jar.db.load(chain(30))
    index = jar.db.build("q", "LINK")
    with caplog.at_level(logging.DEBUG, "hopcut"), ThreadPoolExecutor(16) as pool:
        counts = pool.map(lambda n: index.count_ancestors(f"n{n % 31}"), range(310))
        assert list(counts) == list(range(31)) * 10
    assert caplog.text.count("count of q") == 310
    assert 'hopcut_calls_total{index="q",way="image"} 310' in jar.db.metrics()
    printed = jar.cli("status", "--format", "prometheus").stdout
    assert '# TYPE hopcut_index_fresh gauge\nhopcut_index_fresh{index="q"} 1\n' in printed


def test_a_check_and_a_write_in_one_transaction(server):
    server.db.load(chain(3))
    index = server.db.build("q", "LINK")

    def link(tx, a, b):
        tx.run(
            "MERGE (a:Node {key: $a}) MERGE (b:Node {key: $b}) CREATE (a)-[:LINK]->(b)", a=a, b=b
        )
        return index.within(tx).path("n0", b)

    with server.db.driver.session() as session:
        assert session.execute_write(link, "n1", "new") == ["n0", "n1", "new"]
        with session.begin_transaction() as tx:
            assert link(tx, "new", "newer") == ["n0", "n1", "new", "newer"]
            tx.rollback()
            with pytest.raises(hopcut.UsageError, match="has ended"):
                index.within(tx).reaches("n0", "n1")
    assert index.descendants("new") == set()


def test_asyncio(server):
    server.db.load([*chain(5), ("n2", "n1")])
    server.db.build("q", "LINK", store="packed")

    async def main():
        async with hopcut.connect_async(server.uri, password=server.password, timeout=60) as db:
            index = await db.index("q")
            assert await asyncio.gather(*(index.distance("n0", f"n{n}") for n in range(6))) == [
                *range(6)
            ]
            assert await index.cycles() == [{"n1", "n2"}] and await index.reaches("n0", "n5")
            with pytest.raises(hopcut.NotFoundError):
                await index.ancestors("absent")
            async with db.driver.session() as session, await session.begin_transaction() as tx:
                await tx.run("MATCH (a {key: 'n5'}), (b {key: 'n0'}) CREATE (a)-[:LINK]->(b)")
                assert await index.within(tx).reaches("n5", "n0")
                await tx.rollback()
            assert (await index.status()).state == "fresh"

    asyncio.run(main())


@pytest.fixture
def slow(jar):
    """Keys and options of a `pairs` question that would take minutes."""
    jar.db.load({"source": range(30_000), "target": range(1, 30_001), "on": [1] * 30_000}, "Long")
    jar.db.build("q", "LINK", store="packed")
    return range(3000), [29_999, 30_000, *range(3000)], {"where": {"on": 1}}


def test_a_timeout_and_a_cancellation_end_the_work_in_the_server(jar, slow):
    with pytest.raises(hopcut.TimedOutError):
        jar.db.index("q").pairs(*slow[:2], timeout=1.5, **slow[2])
    eventually(lambda: not jar.value(ASKING), 5)

    async def main():
        async with hopcut.connect_async(jar.uri, password=jar.password) as db:
            index = await db.index("q")
            task = asyncio.create_task(index.pairs(*slow[:2], **slow[2]))
            await asyncio.to_thread(eventually, lambda: jar.value(ASKING))
            task.cancel()
            await asyncio.to_thread(eventually, lambda: not jar.value(ASKING), 5)
            with pytest.raises(hopcut.TimedOutError):
                await index.pairs(*slow[:2], timeout=0.3, **slow[2])
            assert await index.reaches(0, 5)

    asyncio.run(main())


def test_ctrl_c_ends_the_work_in_the_server(jar, slow):
    ends = [
        f"--{end}={key}"
        for end, keys in zip(("source", "target"), slow, strict=False)
        for key in keys
    ]
    asking = jar.spawn("pairs", "q", *ends, "--where", "on=1", stderr=subprocess.PIPE, text=True)
    eventually(lambda: jar.value(ASKING))
    asking.send_signal(signal.SIGINT)
    assert "Stopped" in asking.communicate(timeout=10)[1] and asking.returncode == 130
    eventually(lambda: not jar.value(ASKING), 5)


@contextmanager
def frozen(server):
    process = processes.find(server.local.state().server)
    process.suspend()
    try:
        yield
    finally:
        process.resume()


def test_a_timeout_holds_when_the_server_says_nothing(spare):
    spare.db.load(chain(3))
    index = spare.db.build("q", "LINK")
    with frozen(spare):
        with pytest.raises(hopcut.TimedOutError):
            index.reaches("n0", "n1", timeout=0.2)
        with pytest.raises(hopcut.TimedOutError):
            hopcut.connect(spare.uri, password=spare.password, timeout=0.2)
        assert "within 0.5 s" in spare.cli("list", "--timeout", 0.5, status=1).stderr
    assert index.reaches("n0", "n1", timeout=30)


def test_calls_to_a_frozen_server_leave_no_heap_of_threads_or_connections(spare):
    spare.db.load(chain(3))
    spare.db.build("q", "LINK")
    with hopcut.connect(spare.uri, password=spare.password) as db:
        index, before = db.index("q"), set(threading.enumerate())
        sockets = len(psutil.Process().net_connections())

        def time_out(_):
            with pytest.raises(hopcut.TimedOutError):
                index.reaches("n0", "n1", timeout=0.05)

        with frozen(spare):
            with ThreadPoolExecutor(32) as pool:
                list(pool.map(time_out, range(64)))
            # One waits on the connection that was open, and one to end the server's work.
            eventually(lambda: len(set(threading.enumerate()) - before) <= 2, 20)
            assert len(psutil.Process().net_connections()) <= sockets + 1
        assert index.reaches("n0", "n1", timeout=30)
        eventually(lambda: not set(threading.enumerate()) - before)


@pytest.mark.thorough
def test_a_clusters_client_renews_bookmarks_that_are_ahead_of_the_database(spare, monkeypatch):
    """No cluster runs here, so the client is told that its lone server is one."""
    spare.db.load(chain(3))
    spare.db.build("q", "LINK")
    data, backup = spare.local.neo4j_home / "data", spare.home / "earlier data"
    spare.restart(while_stopped=lambda: shutil.copytree(data, backup))
    monkeypatch.setattr(spare.db._connection, "_bookmarks", Bookmarks(spare.db.driver, False))
    index = spare.db.index("q")
    spare.db.load(chain(9))
    spare.local.stop()
    shutil.rmtree(data)
    backup.rename(data)
    (spare.home / "extra.conf").write_text("db.transaction.bookmark_ready_timeout=1s")
    spare.start_again()
    assert index.descendants("n2") == {"n3"} and spare.edges() == chain(3)


def test_a_closed_database_says_so(jar):
    jar.db.load(chain(3))
    jar.db.build("q", "LINK")
    with neo4j.GraphDatabase.driver(jar.uri, auth=("neo4j", jar.password)) as driver:
        with hopcut.connect(driver) as db:
            index = db.index("q")
        assert index.reaches("n0", "n1")
    with hopcut.connect(jar.uri, password=jar.password) as db:
        index = db.index("q")
    with pytest.raises(hopcut.HopcutError, match="is closed"):
        index.reaches("n0", "n1")
    with pytest.raises(hopcut.UsageError, match="Await connect_async"):
        asyncio.run(hopcut.connect_async(jar.uri).index("q"))


def test_writes_that_are_rolled_back_stay_out_of_the_clients_copy(plain):
    plain.db.load([("a", "b"), ("c", "d")])
    index = plain.db.build("q", "LINK", store="packed")
    with plain.db.driver.session() as session, session.begin_transaction() as tx:
        tx.run("MATCH (a {key: 'a'})-[r]->(), (c {key: 'c'}) DELETE r CREATE (a)-[:LINK]->(c)")
        assert index.within(tx).reaches("a", "d")
        tx.rollback()
    assert index.reaches("a", "b") and not index.reaches("a", "d")
