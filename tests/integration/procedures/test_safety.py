"""The jar in a production server: clean-ups, limits on memory and time, and what it costs."""

import neo4j
import networkx as nx
import pytest

import hopcut
from oracle import assert_all_pairs, chain
from servers import Server, eventually

LONE_NODES = "MATCH (n) WHERE NOT (n)--() DELETE n"
STAR = [(f"in{i}", "hub") for i in range(15_000)] + [("hub", f"out{i}") for i in range(15_000)]
SIDES = (
    "WITH COLLECT { MATCH (n:Node) WHERE n.key STARTS WITH 'in' RETURN n } AS ins, "
    "COLLECT { MATCH (n:Node) WHERE n.key STARTS WITH 'out' RETURN n } AS outs "
)


def warnings_of(server):
    findings = server.json("doctor")["findings"]
    return {f["check"] for f in findings if f["level"] != "ok"} - {"worker", "jar"}


@pytest.mark.parametrize("store", ["relationships", "packed"])
def test_what_a_clean_up_of_lone_nodes_leaves_is_found_and_removed(server, store):
    server.db.load(chain(40))
    server.run("MATCH (a {key: 'n1'}) CREATE (a)-[:HOPCUT_UP_MINE]->(a), (a)-[:HOPCUT_NOTES]->(a)")
    before = server.contents()
    index = server.db.build("q", "LINK", store=store)
    server.run(LONE_NODES if store == "relationships" else "MATCH (i:HopcutIndex) DELETE i")
    with pytest.raises(hopcut.NotFoundError, match="Unknown index 'q'"):
        index.reaches("n0", "n40")
    assert warnings_of(server) == {"leftovers q", "leftovers mine"}
    assert list(server.db.drop_all()) == ["q"] and server.contents() == before
    with pytest.raises(hopcut.NotFoundError):
        server.db.drop("mine")


@pytest.mark.parametrize("clean_up", [LONE_NODES, "MATCH (n) DETACH DELETE n"])
def test_a_build_starts_from_what_a_clean_up_leaves(server, clean_up):
    server.db.load(chain(40))
    server.db.build("q", "LINK")
    server.remove("n20", "n21")
    server.run(clean_up)
    server.db.load(chain(20) + chain(40)[21:])
    index = server.db.build("q", "LINK")
    assert index.verify() and warnings_of(server) == set()
    assert_all_pairs(index, nx.DiGraph(chain(20) + chain(40)[21:]))
    server.run("MATCH (n) DETACH DELETE n")
    assert server.db.drop_all() == {} and "hopcut" not in str(server.contents()).lower()


@pytest.mark.thorough
def test_a_record_that_takes_a_deleted_ones_id_is_not_taken_for_it(tmp_path):
    # A shared server would first hand out the ids that other tests have freed.
    with Server(tmp_path, jar=True) as server:
        server.db.load(chain(40))
        index = server.db.build("q", "LINK")
        for _ in range(200):
            server.add("n0", "n2")
        assert index.reaches("n0", "n40")
        listing = "MATCH (c:HopcutChange) RETURN collect(id(c))"
        used = set(server.value(listing))

        def id_is_reused():
            server.run("MATCH (c:HopcutChange) DELETE c")
            return used & set(server.value(listing))

        eventually(id_is_reused)
        server.remove("n20", "n21")
        assert not index.reaches("n0", "n40")


@pytest.mark.parametrize(
    ("mode", "hops"),
    [
        ("hub", 2),
        *(pytest.param(*k, marks=pytest.mark.thorough) for k in [("hub", 4), ("large", 6)]),
    ],
)
def test_pairs_on_a_star_in_little_memory(any_jar, mode, hops):
    any_jar.db.load(STAR)
    any_jar.db.build("q", "LINK", mode=mode, hops=hops)
    for ends, rows in (("ins[..1], outs", 15_000), ("ins, outs[..2]", 30_000), ("outs, ins", 0)):
        query = f"{SIDES} CALL hopcut.pairs('q', {ends}) YIELD target RETURN count(*)"
        assert any_jar.value(neo4j.Query(query, timeout=60)) == rows


@pytest.mark.thorough
def test_a_call_past_the_memory_limit_fails_alone(spare):
    spare.db.load(STAR)
    spare.db.build("q", "LINK", store="packed")
    spare.restart(settings="db.memory.transaction.max=4m")
    query = SIDES + "CALL hopcut.pairs('q', ins[..%d], outs) YIELD target RETURN count(*)"
    assert spare.value(query % 1) == 15_000
    with (
        spare.db.driver.session() as session,
        pytest.raises(neo4j.exceptions.Neo4jError, match=r"db\.memory\.transaction\.max"),
    ):
        session.run(query % 100).consume()
    assert spare.value(query % 2) == 30_000
    # There is no room to keep one search for calls that share an end, so each is answered alone.
    repeated = "UNWIND outs AS b CALL hopcut.path('q', ins[0], b) YIELD path RETURN count(path)"
    assert spare.value(SIDES + repeated) == 15_000


@pytest.mark.thorough
def test_callers_are_stopped_while_changes_are_absorbed_and_the_work_goes_on(spare):
    spare.restart(settings="db.transaction.monitor.check.interval=10ms")
    spare.db.load(chain(3))
    spare.db.build("q", "LINK", "Node", store="packed")
    spare.run(
        "MATCH (a:Node {key: 'n3'}) CREATE (a)-[:LINK]->(s:Star) WITH s "
        "UNWIND range(1, 100000) AS i CREATE (s)-[:LINK]->(:Node)"
    )
    ask = "MATCH (a:Node {key: 'n0'}) RETURN hopcut.countDescendants('q', a)"
    assert spare.value(ask) == 3
    spare.run("MATCH (s:Star) SET s:Node")
    with (
        spare.db.driver.session() as session,
        pytest.raises(neo4j.exceptions.Neo4jError, match="terminated"),
    ):
        session.run(neo4j.Query(ask, timeout=0.02)).consume()
    assert spare.value(ask) == 100_004


def test_a_database_with_no_index_has_no_listener(jar):
    def hears_commits():
        return jar.info()["memory"]["hearsCommits"]

    eventually(lambda: not hears_commits())
    jar.db.load(chain(20))
    assert not hears_commits()
    index = jar.db.build("q", "LINK")
    jar.remove("n5", "n6")
    assert hears_commits() and not index.reaches("n0", "n20")
    index.drop()
    assert not hears_commits() and jar.info()["memory"]["images"] == {}


def test_without_the_label_lookup_answers_stay_right_and_the_doctor_says_so(jar):
    jar.db.load(chain(20))
    index = jar.db.build("q", "LINK")
    for (name,) in jar.run("SHOW LOOKUP INDEXES YIELD name"):
        jar.run(f"DROP INDEX {name}")
    try:
        jar.remove("n5", "n6")
        assert not index.reaches("n0", "n20")
        assert "label lookup" in warnings_of(jar)
    finally:
        jar.run("CREATE LOOKUP INDEX FOR (n) ON EACH labels(n)")
        jar.run("CREATE LOOKUP INDEX FOR ()-[r]-() ON EACH type(r)")
        jar.run("CALL db.awaitIndexes()")


@pytest.mark.thorough
def test_a_check_that_writes_upset_is_made_again(spare):
    spare.db.load(chain(30_000))
    spare.db.build("q", "LINK", "Node", hops=16, store="packed")
    spare.restart(jar=False)
    spare.remove("n5", "n6")
    spare.restart()
    spare.value("MATCH (a:Node {key: 'n0'}) RETURN hopcut.reaches('q', a, a)")
    while spare.info()["memory"]["images"]["q"]["loading"]:
        # Each leaves a record, and the published edges as they were.
        spare.run("CREATE (:Node)-[:LINK]->(:Node)")
    eventually(lambda: "did not see" in spare.db.status("q").reason)


def test_only_the_holder_of_a_lease_can_have_an_index_trusted(jar):
    jar.db.load(chain(20))
    jar.db.build("q", "LINK")
    for token in (jar.value("MATCH (i:HopcutIndex) RETURN i.epoch"), "", None):
        with pytest.raises(neo4j.exceptions.ClientError, match="lost its hold"):
            jar.run("CALL hopcut.internal.watch('q', $token)", token=token)
    query = "SHOW PROCEDURES YIELD name, mode WHERE name STARTS WITH 'hopcut.internal.'"
    assert {name.rpartition(".")[2] for name, mode in jar.run(query) if mode == "WRITE"} == {
        "watch",
        "heartbeat",
    }
