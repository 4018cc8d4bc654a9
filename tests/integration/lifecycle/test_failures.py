"""Kills, rival builders, lost commits, and a jar that comes and goes."""

import logging
import os
import shutil
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest

import hopcut
from hopcut.lifecycle import dropping
from hopcut.progress import SILENT
from hopcut.server.local import LocalServer
from hopcut.store.storage import erasing, lease, writing
from oracle import assert_all_pairs, chain
from servers import eventually

pytestmark = pytest.mark.filterwarnings("ignore:Index 'q' is stale")

LINE = chain(40)
BLOCKED_WRITERS = (
    "SHOW TRANSACTIONS YIELD status, metaData"
    " WHERE status STARTS WITH 'Blocked' AND metaData.hopcutBuilder RETURN count(*)"
)
DYING_BUILDER = """
import itertools, os, sys
import hopcut
from hopcut.store.storage import erasing, lease, packed, writing
packed.BATCH_PAGES = 1
lease.LEASE_SECONDS, writing.BATCH, erasing.BATCH = 1.0, 60, 60
action, last = sys.argv[1], int(sys.argv[2])
count, transact = itertools.count(), lease.Lease.transact
lease.Lease.transact = lambda *a: os._exit(9) if next(count) == last else transact(*a)
db = hopcut.connect()
db.build("q", "LINK", store=sys.argv[3]) if action == "build" else getattr(db, action)("q")
"""


def prepare(server, action, store="relationships"):
    """Returns the graph, and a function that does the action."""
    server.db.load(LINE)
    graph = nx.DiGraph(LINE)
    if action == "build":
        return graph, lambda: server.db.build("q", "LINK", store=store)
    server.db.build("q", "LINK", store=store)
    for edge in (("n10", "n11"), ("n25", "n26")):
        server.remove(*edge)
        graph.remove_edge(*edge)
    server.add("n40", "n0")
    graph.add_edge("n40", "n0")
    return graph, lambda: getattr(server.db, action)("q")


def assert_recovers(server, graph, action, again):
    assert_all_pairs(server.db.index("q"), graph)
    again()
    if action != "drop":
        assert server.db.status("q").state == "fresh" and server.db.index("q").verify()
        server.db.drop("q")
    assert (
        server.value("MATCH (n) WHERE labels(n) <> ['Node'] OR keys(n) <> ['key'] RETURN count(n)")
        == 0
    )
    assert server.value("MATCH ()-[r]->() RETURN count(r)") == graph.number_of_edges()
    assert server.edges() == sorted(graph.edges)


MOMENTS = [("build", 0), ("build", 3), ("refresh", 0), ("refresh", 2), ("drop", 0), ("drop", 3)]
QUICK_KILLS = [("build", 3, "relationships"), ("refresh", 2, "packed")]
KILLS = [(*moment, store) for store in ("relationships", "packed") for moment in MOMENTS]


@pytest.mark.parametrize(
    ("action", "last", "store"),
    [pytest.param(*k, marks=() if k in QUICK_KILLS else pytest.mark.thorough) for k in KILLS],
)
def test_a_killed_builder(server, action, last, store):
    graph, again = prepare(server, action, store)
    died = subprocess.run(
        [sys.executable, "-c", DYING_BUILDER, action, str(last), store], env=os.environ | server.env
    )
    assert died.returncode == 9
    assert_recovers(server, graph, action, again)


@pytest.mark.thorough
@pytest.mark.parametrize(("action", "last"), [("build", 3), ("refresh", 2), ("drop", 2)])
def test_a_killed_server(spare, monkeypatch, action, last):
    graph, again = prepare(spare, action)
    calls, transact = [], lease.Lease.transact

    def dying(*arguments):
        calls.append(1)
        if len(calls) == last + 1:
            spare.kill()
        if len(calls) > last:
            raise hopcut.ConnectionFailedError("gone")
        return transact(*arguments)

    with monkeypatch.context() as patch, pytest.raises(hopcut.ConnectionFailedError):
        patch.setattr(writing, "BATCH", 40)
        patch.setattr(erasing, "BATCH", 40)
        patch.setattr(lease, "LEASE_SECONDS", 3.0)
        patch.setattr(lease.Lease, "transact", dying)
        again()
    spare.restart()
    assert_recovers(spare, graph, action, again)


def test_two_builders_take_turns(server):
    server.db.load(chain(1500))
    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(lambda _: server.db.build("q", "LINK").result, range(2)))
    assert sorted(result.added for result in results) == [0, results[0].shortcuts]
    assert server.db.index("q").verify()


def test_a_builder_that_will_not_wait_is_refused_and_one_that_lost_its_lease_stops(jar):
    jar.db.load(LINE)
    jar.db.build("q", "LINK")
    with lease.Lease(jar.db._connection, "q", lease.existing("q", {}), SILENT, True) as held:
        with pytest.raises(hopcut.HopcutError, match="Another builder"):
            dropping.drop(jar.db._connection, "q", SILENT, resuming=True)
        jar.run("MATCH (i:HopcutIndex) SET i.leaseUntil = 0")
        jar.db.build("q", "LINK", hops=4)
        with pytest.raises(hopcut.HopcutError, match="lost its hold"):
            erasing.erase(held, SILENT)
    assert jar.db.index("q").verify()


def test_commits_of_unknown_outcome_leave_no_duplicates(server, monkeypatch):
    """Every other write commits, and then the driver reports that it cannot tell."""
    execute, calls = neo4j.Session.execute_write, threading.local()

    def unsure(session, work):
        result = execute(session, work)
        calls.failed = not getattr(calls, "failed", False)
        if calls.failed:
            raise neo4j.exceptions.IncompleteCommit("lost")
        return result

    monkeypatch.setattr(writing, "BATCH", 50)
    monkeypatch.setattr(neo4j.Session, "execute_write", unsure)
    server.db.load(LINE)
    index = server.db.build("q", "LINK")
    assert server.edges() == sorted(LINE)
    assert index.verify() and index.status().generation == 1 and index.result.removed == 0


def test_a_deadlock_with_a_user_leaves_no_duplicates(jar, caplog):
    jar.db.load(LINE)
    # Of two transactions in a deadlock, Neo4j ends the one that holds fewer locks.
    jar.run("UNWIND range(1, 2000) AS i CREATE (:Ballast)")
    with (
        caplog.at_level(logging.INFO, "hopcut"),
        ThreadPoolExecutor(1) as pool,
        jar.db.driver.session() as session,
        session.begin_transaction() as user,
    ):
        user.run("MATCH (n) WHERE n:Ballast OR n.key = 'n40' SET n.touched = true").consume()
        building = pool.submit(jar.db.build, "q", "LINK")
        eventually(lambda: building.done() or jar.value(BLOCKED_WRITERS))
        user.run("MATCH (n:Node) SET n.touched = true").consume()
        user.commit()
    index = building.result()
    assert "DeadlockDetected" in caplog.text
    assert index.verify() and index.result.removed == 0
    assert jar.value("MATCH ()-[r]->() RETURN count(r)") == len(LINE) + index.result.shortcuts


@pytest.mark.thorough
def test_records_survive_a_restart_and_a_copy_of_the_store(spare):
    graph, _ = prepare(spare, "refresh")
    spare.db.build("whole", "LINK")

    def replace_store_by_its_copy():
        data = spare.local.neo4j_home / "data"
        shutil.copytree(data, spare.home / "backup")
        shutil.rmtree(data)
        (spare.home / "backup").rename(data)

    spare.restart(while_stopped=replace_store_by_its_copy)
    assert (spare.db.status("q").pending, spare.db.status("whole").state) == (3, "fresh")
    with spare.answering_from("image"):
        assert_all_pairs(spare.db.index("q"), graph)


@pytest.mark.thorough
def test_the_jar_comes_to_a_graph_that_changed_without_it(spare):
    spare.run("UNWIND range(0, 40) AS i CREATE (:Part {id: i})")
    spare.run(
        "MATCH (a:Part), (b:Part) WHERE b.id = a.id + 1 CREATE (a)-[:IN]->(b) CREATE"
        " (a)-[:NEXT]->(b)"
    )
    spare.db.build("q", "IN", key="id")
    spare.restart(jar=False)
    spare.db.build("unchanged", "NEXT", key="id")
    spare.run("MATCH (a {id: 20})-[r:IN]->(b) DELETE r CREATE (b)-[:IN]->(a)")
    spare.restart(jar=True)
    assert not spare.db.index("q").reaches(0, 40) and "did not see" in spare.db.status("q").reason
    assert spare.db.status("unchanged").state == "fresh"
    spare.db.refresh("q")
    assert spare.db.status("q").state == "fresh"


@pytest.mark.thorough
def test_without_the_listener_nothing_is_trusted(spare, monkeypatch):
    graph, _ = prepare(spare, "refresh")
    spare.db.refresh("q")
    command = LocalServer._command

    def off_the_class_path(*arguments):
        return [
            part.split(os.pathsep)[0] if "plugins" in part else part for part in command(*arguments)
        ]

    monkeypatch.setattr(LocalServer, "_command", off_the_class_path)
    spare.restart()
    spare.add("n10", "n11")
    graph.add_edge("n10", "n11")
    assert_all_pairs(spare.db.index("q"), graph)
    assert "listener" in spare.db.status("q").reason
    assert "class path" in spare.cli("doctor", status=1).stdout


@pytest.mark.thorough
def test_a_read_only_database_and_an_allow_list(spare):
    prepare(spare, "refresh")
    spare.restart(
        settings="server.databases.default_to_read_only=true\ndbms.security.procedures.allowlist=hopcut.version,hopcut.reaches\n"
    )
    index = spare.db.index("q")
    assert index.reaches("n30", "n5")
    with pytest.raises(hopcut.HopcutError, match="read-only"):
        spare.db.load([("a", "b")], type="OTHER")
    with pytest.raises(hopcut.HopcutError, match="allowlist"):
        index.descendants("n0")
    findings = {f["check"]: f for f in spare.json("doctor", status=1)["findings"]}
    assert (
        "allowlist" in findings["allow-list"]["remedy"]
        and "read-only" in findings["write access"]["detail"]
    )
