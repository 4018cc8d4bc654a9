"""Drift and damage are noticed, named and mended. Being stale is not unhealthy."""

import pytest
from neo4j.exceptions import ClientError

import hopcut
from oracle import chain
from servers import eventually

pytestmark = pytest.mark.same_schema

ASK = "MATCH (a:Node {key: 'n0'}), (b:Node {key: 'n9'}) RETURN hopcut.reaches('g', a, b)"
EDGE = "MATCH (:Node {key: 'n4'})-[r:LINK]->(b) "


@pytest.fixture
def index(jar):
    jar.db.load(chain(9))
    return jar.db.build("g", "LINK", track="w", allow_empty=True, store="packed")


def write_unheard(server, query):
    """The listener takes it for a builder's, so the image drifts."""
    with server.db.driver.session() as session:
        tx = session.begin_transaction(metadata={"hopcutBuilder": True})
        tx.run(query).consume()
        tx.commit()


@pytest.mark.parametrize(
    ("write", "pair", "fault"),
    [
        ("DELETE r", ("n4", "n5"), "in the image but not in the database"),
        ("CREATE (b)-[:LINK]->(b)", ("n5", "n5"), "in the database but not in the image"),
        ("SET r.w = 1", ("n4", "n5"), "other tracked values"),
    ],
)
def test_verify_names_a_pair_on_which_the_image_has_drifted(jar, index, write, pair, fault):
    before = index.status().drifts
    write_unheard(jar, EDGE + write)
    found = index.verify()
    assert found.counterexample == pair and fault in found.problem
    assert jar.value(ASK) == (write != "DELETE r")
    assert "drifted" in jar.cli("status", "--healthy", status=1).stderr
    assert f'hopcut_image_drifts_total{{index="g"}} {before + 1}' in jar.db.metrics()
    eventually(lambda: index.status().image == "loaded")
    index.refresh()
    assert index.verify() and index.status().healthy


def test_a_refresh_with_nothing_pending_finds_drift(jar, index, caplog):
    write_unheard(jar, EDGE + "DELETE r")
    index.refresh()
    assert "had drifted" in caplog.text
    assert not jar.value(ASK)
    assert index.verify() and index.status().state == "fresh"


def test_a_stale_index_is_healthy_while_it_answers_from_memory(jar, index):
    jar.remove("n4", "n5")
    jar.cli("status", "--check", status=1)
    jar.cli("status", "--healthy")
    assert 'hopcut_index_healthy{index="g"} 1' in jar.db.metrics()
    assert "drifted" not in index.verify().problem
    jar.run("MATCH (c:HopcutChange) DELETE c")
    assert "not answering from memory" in jar.cli("status", "g", "--healthy", status=1).stderr
    assert 'hopcut_index_healthy{index="g"} 0' in jar.db.metrics()


@pytest.mark.parametrize(
    ("damage", "store", "remedy"),
    [
        ("SET i.forward = '[\"LINK\"]', i.format = '1' REMOVE i.labels", "packed", "drop_all"),
        ("SET i.hops = 'two'", "relationships", "drop"),
        ("REMOVE i.state", "relationships", "build"),
        ("SET i.where = ['w', 'integer', 'many']", "packed", "build"),
    ],
)
def test_a_damaged_catalog_node_is_refused_named_and_removed(jar, damage, store, remedy):
    jar.db.load(chain(9))
    jar.db.build("g", "LINK", store=store)
    jar.run(f"MATCH (i:HopcutIndex) {damage}")
    with pytest.raises(ClientError, match="'g' is damaged"):
        jar.value(ASK)
    with pytest.raises(hopcut.HopcutError, match="'g' is damaged"):
        jar.db.index("g")
    assert jar.value("CALL hopcut.list() YIELD state") == jar.db.list()[0].state == "damaged"
    assert "hopcut drop g" in jar.cli("doctor", status=1).stdout
    jar.remove("n4", "n5")
    if remedy == "build":
        assert jar.db.build("g", "LINK", store=store).verify() and not jar.value(ASK)
    else:
        jar.db.drop_all() if remedy == "drop_all" else jar.db.drop("g")
        assert jar.value("MATCH (n:!Node) RETURN count(n) + COUNT { ()-[:!LINK]->() }") == 0


def test_cypher_shows_a_definition_as_build_takes_it(jar):
    asked = {"where": {"w": {"gte": 1}}, "where_by_type": {"B": {"on": True}}, "track": "w"}
    jar.db.build("g", ["A", "<B", "<C>"], "P", store="packed", allow_empty=True, **asked)
    assert jar.run("CALL hopcut.definitions()")[0].data() == {
        "name": "g",
        "types": ["A", "<B", "<C>"],
        "labels": ["P"],
        "where": {"w": {"gte": [1]}},
        "whereByType": {"B": {"on": {"eq": [True]}}},
        "track": ["w"],
        "key": "key",
        "acyclic": False,
        "store": "packed",
    }


def test_whole_floats_are_whole_numbers(jar, index):
    assert jar.value(ASK.replace("b)", "b, {maxHops: 9.0})"))
    with pytest.raises(ClientError, match="maxHops must be a whole number"):
        jar.value(ASK.replace("b)", "b, {maxHops: 9.5})"))
    jar.run("CALL hopcut.build('h', {types: ['LINK'], hops: 4.0})")
    assert '"hops":4' in jar.value("MATCH (j:HopcutJob) RETURN replace(j.options, '4.0', '')")
