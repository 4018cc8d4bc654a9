"""The acyclic constraint, against any client and any timing."""

import random
import threading
from concurrent.futures import ThreadPoolExecutor

import neo4j
import networkx as nx
import pytest

import hopcut
from oracle import chain

ADD = "UNWIND $edges AS e MATCH (a:Node {key: e[0]}), (b:Node {key: e[1]}) CREATE (a)-[:LINK]->(b)"


def refused(cycle=""):
    return pytest.raises(neo4j.exceptions.ClientError, match=f"'q' is acyclic.*{cycle}")


@pytest.mark.every_release
def test_a_commit_that_closes_a_cycle_fails_and_names_it(any_jar):
    any_jar.db.load(chain(3) + chain(3, "m"))
    index = any_jar.db.build("q", "LINK", acyclic=True)
    before = any_jar.contents()
    for edges, cycle in (
        ([("n2", "n0")], "n2 -> n0 -> n1 -> n2"),
        ([("n1", "n1")], "n1 -> n1"),
        ([("n3", "m0"), ("m1", "n2")], "m0 -> m1"),
    ):
        with refused(cycle):
            any_jar.run(ADD, edges=edges)
    with pytest.raises(hopcut.HopcutError, match="is acyclic"):
        any_jar.db.load([("n3", "n0")])
    assert any_jar.contents() == before
    any_jar.run("MATCH (a {key: 'n1'})-[r:LINK]->(b) DELETE r CREATE (b)-[:LINK]->(a)")
    any_jar.run("MATCH (a {key: 'n3'}), (b {key: 'n2'}) CREATE (a)-[:OTHER]->(b)")
    index.refresh()
    with refused("n1 -> n2"):
        any_jar.add("n1", "n2")
    any_jar.db.build("q", "LINK")
    any_jar.add("n1", "n2")


def test_a_label_or_a_property_can_close_one_too(jar):
    jar.run(
        "CREATE (a:In {key: 'a'})-[:T {on: true}]->(b:In {key: 'b'})-[:T {on: false}]->(a), "
        "(b)-[:T {on: true}]->(:Out {key: 'c'})-[:T {on: true}]->(a)"
    )
    jar.db.build("q", "T", "In", where={"on": True}, acyclic=True)
    for write in ("MATCH ()-[r:T {on: false}]->() SET r.on = true", "MATCH (n:Out) SET n:In"):
        with refused():
            jar.run(write)
    jar.run("MATCH ()-[r:T]->() SET r.on = NOT r.on")


def test_a_large_batch(jar):
    jar.db.load([(n, n + 1) for n in range(4000)])
    jar.db.build("q", "LINK", acyclic=True, store="packed")
    forwards = [(n, n + 2) for n in range(3998)]
    # Any new edge may be checked first, so only odd ones: the cycle through each is equally long.
    with refused(r"\(1950 more\)"):
        jar.run(ADD, edges=[*forwards[1::2], (3999, 1)])
    jar.run(ADD, edges=forwards)


def test_transactions_that_close_one_only_together(jar):
    jar.db.load([(n, n + 1) for n in range(0, 240, 2)])
    jar.db.build("q", "LINK", acyclic=True)
    together = threading.Barrier(2)

    def commit(edge):
        with jar.db.driver.session() as session, session.begin_transaction() as tx:
            tx.run(ADD, edges=[edge]).consume()
            together.wait()
            try:
                tx.commit()
            except neo4j.exceptions.ClientError as error:
                assert "is acyclic" in error.message
                return False
        return True

    with ThreadPoolExecutor(2) as pool:
        for n in range(0, 240, 4):
            assert sorted(pool.map(commit, [(n + 1, n + 2), (n + 3, n)])) == [False, True]


@pytest.mark.parametrize(
    ("ready", "other"),
    [("SET r.on = true", "SET a:In"), ("SET a:In", "SET r.on = true")],
    ids=["two labels", "a label and a property"],
)
def test_labels_and_properties_that_close_one_only_together(jar, ready, other):
    ring = "MATCH (a:Ring {n: $n})-[r:T {last: true}]->(b) "
    jar.run(
        "UNWIND range(0, 59) AS n CREATE (a:Ring {n: n})-[r:T {last: true, on: false}]->(b)"
        f"-[:T {{on: true}}]->(a) {ready}"
    )
    jar.db.build("q", "T", "In", where={"on": True}, acyclic=True, allow_empty=True)
    together = threading.Barrier(2)

    def commit(n, write):
        with jar.db.driver.session() as session, session.begin_transaction() as tx:
            tx.run(ring + write, n=n).consume()
            together.wait()
            try:
                tx.commit()
            except neo4j.exceptions.Neo4jError as error:
                assert "is acyclic" in error.message or error.is_retryable()
                return False
        return True

    with ThreadPoolExecutor(2) as pool:
        for n in range(60):
            assert sorted(pool.map(commit, [n, n], ["SET b:In", other])) == [False, True]


def test_a_rebuild_that_lifts_the_constraint_says_so(jar):
    jar.db.load(chain(3))
    jar.db.build("q", "LINK", acyclic=True)
    assert "no longer refuses cycles" in jar.cli("build", "q", "--type", "LINK").stderr


def test_many_writers_and_a_refresher(jar):
    jar.db.load(nx.path_graph(30, nx.DiGraph))
    index = jar.db.build("q", "LINK", acyclic=True, store="packed")

    def write(seed):
        draw, refusals = random.Random(seed), 0
        for turn in range(60):
            try:
                jar.run(ADD, edges=[draw.sample(range(30), 2)])
            except neo4j.exceptions.ClientError as error:
                refusals += "is acyclic" in error.message
            jar.run("MATCH (:Node {key: $key})-[r:LINK]->() DELETE r", key=draw.randrange(30))
            if not seed and turn % 10 == 0:
                index.refresh()
        return refusals

    with ThreadPoolExecutor(4) as pool:
        assert sum(pool.map(write, range(4)))
    assert nx.is_directed_acyclic_graph(nx.DiGraph(jar.edges()))


def test_a_build_is_refused_on_a_cycle_or_without_the_jar(jar, plain):
    for edges, cycle in (
        ([("a", "a")], "a -> a"),
        ([("x", "y"), ("y", "x")], "(x -> y -> x|y -> x -> y)"),
    ):
        jar.emptied().db.load(edges)
        before = jar.contents()
        with pytest.raises(hopcut.HopcutError, match=cycle):
            jar.db.build("q", "LINK", acyclic=True)
        assert jar.contents() == before
    plain.db.load(chain(2))
    with pytest.raises(hopcut.HopcutError, match="needs the plugin"):
        plain.db.build("q", "LINK", acyclic=True)
