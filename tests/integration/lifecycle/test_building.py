"""Build, refresh, verify and drop, with the jar and without."""

import networkx as nx
import pytest

import hopcut
from hopcut.store.definition import Definition
from hopcut.store.storage import extraction, writing
from oracle import assert_all_pairs, chain

LINE = chain(60)


@pytest.fixture
def loaded(server):
    server.db.load(LINE)
    return server


def stored(server):
    return server.value("MATCH ()-[r]->() WHERE type(r) STARTS WITH 'HOPCUT_' RETURN count(r)")


@pytest.mark.parametrize(("mode", "types"), [("hub", {"UP", "DOWN"}), ("peel", {"HOP"})])
def test_drop_leaves_exactly_what_was_there(loaded, mode, types):
    before = loaded.contents()
    result = loaded.db.build("deps", ["LINK"], mode=mode).result
    assert (result.nodes, result.edges, result.removed) == (61, 60, 0)
    assert result.shortcuts == result.added == stored(loaded) > 0
    assert set(loaded.value("MATCH ()-[r]->() RETURN collect(DISTINCT type(r))")) == {
        "LINK",
        *(f"HOPCUT_{t}_DEPS" for t in types),
    }
    assert not before - loaded.contents()
    loaded.add("n0", "n5")
    loaded.remove("n0", "n5")
    assert loaded.db.drop("deps") == result.shortcuts
    assert loaded.contents() == before and loaded.db.list() == []


@pytest.mark.parametrize(
    ("options", "error", "message"),
    [
        ({"types": ["LINC"]}, hopcut.NotFoundError, "type 'LINC'. Did you mean 'LINK'"),
        ({"labels": ["node"]}, hopcut.NotFoundError, "label 'node'. Did you mean 'Node'"),
        ({"key": "kei"}, hopcut.NotFoundError, "Did you mean 'key'"),
        ({"where": {"nothing_like_it": 1}}, hopcut.NotFoundError, "Unknown property"),
        ({"where": {"key": None}}, hopcut.UsageError, "where needs"),
        ({"types": ["LINK,LINK"]}, hopcut.UsageError, "by itself"),
        ({"types": []}, hopcut.UsageError, "at least one"),
        ({"types": ["HOPCUT_UP_X"]}, hopcut.UsageError, "hopcut's own"),
        ({"types": ["A\\u0060"]}, hopcut.UsageError, "backslash"),
        ({"name": "Bad-Name"}, hopcut.UsageError, "lower-case"),
        ({"mode": "peel", "max_shortcuts": 500}, hopcut.BudgetError, "'hub' at 2 hops fits"),
    ],
)
@pytest.mark.same_schema
def test_a_refused_build_writes_nothing(loaded, options, error, message):
    before = loaded.contents()
    with pytest.raises(error, match=message):
        loaded.db.build(**{"name": "deps", "types": ["LINK"]} | options)
    assert loaded.contents() == before


@pytest.mark.same_schema
def test_a_build_that_matches_nothing_warns_and_a_key_of_other_nodes_is_refused(loaded, caplog):
    loaded.run("CREATE (:Other {title: 'x'})")
    assert loaded.db.build("deps", "LINK", "Other").result.edges == 0 and "is empty" in caplog.text
    with pytest.raises(hopcut.NotFoundError, match="No node of this graph"):
        loaded.db.build("deps", "LINK", key="title")


@pytest.mark.same_schema
def test_a_refused_rebuild_keeps_the_index(loaded):
    index = loaded.db.build("deps", "LINK")
    with pytest.raises(hopcut.BudgetError):
        loaded.db.build("deps", "LINK", mode="closure", max_shortcuts=5)
    assert (index.status().state, index.status().mode) == ("fresh", "hub")


def test_a_name_whose_types_are_in_use_is_refused(loaded):
    loaded.run("CREATE ()-[:HOPCUT_HOP_DEPS]->()")
    before = loaded.contents()
    with pytest.raises(hopcut.HopcutError, match="HOPCUT_HOP_DEPS exist"):
        loaded.db.build("deps", "LINK")
    assert loaded.contents() == before


@pytest.mark.same_schema
def test_an_unknown_index_names_the_near_miss(loaded):
    loaded.db.build("deps", "LINK")
    with pytest.raises(hopcut.NotFoundError, match="Did you mean 'deps'"):
        loaded.db.index("dep")


@pytest.mark.same_schema
def test_a_change_of_mode_or_definition_replaces_the_shortcuts(loaded):
    first = loaded.db.build("deps", "LINK").result
    second = loaded.db.build("deps", "LINK", mode="three").result
    assert (second.removed, second.added) == (first.shortcuts, stored(loaded))
    assert_all_pairs(loaded.db.build("deps", "<LINK", hops=4), nx.DiGraph(LINE).reverse())


@pytest.mark.same_schema
def test_refresh_writes_only_the_difference(loaded):
    index = loaded.db.build("deps", "LINK")
    before = loaded.contents()
    assert (index.refresh().added, index.result.removed) == (0, 0)
    assert loaded.contents() == before
    loaded.add("n60", "new")
    assert index.status().state == "stale" and index.status().reason
    result = index.refresh()
    assert 0 < result.added + result.removed < result.shortcuts / 4
    assert (index.status().state, index.status().generation) == ("fresh", 2) and index.verify()


@pytest.mark.same_schema
def test_an_index_survives_its_graph_becoming_empty(loaded):
    index = loaded.db.build("deps", "LINK")
    loaded.run("MATCH ()-[r:LINK]->() DELETE r")
    assert index.refresh().shortcuts == stored(loaded) == 0
    assert not index.reaches("n0", "n1") and index.verify() and index.cycles() == []


@pytest.mark.parametrize(
    ("damage", "problem"),
    [
        (
            "MATCH (a {key: 'n9'}), (b {key: 'n2'}) CREATE (a)-[:HOPCUT_UP_DEPS]->(b)",
            "not reachable",
        ),
        ("MATCH ({key: 'n0'})-[r:HOPCUT_UP_DEPS]->() DELETE r", "not joined within 2 hops"),
        ("MATCH (a {key: 'n0'}) CREATE (a)-[:HOPCUT_UP_DEPS]->({key: 'x'})", "outside the graph"),
        (
            "MATCH (a)-[:HOPCUT_UP_DEPS]->(b) WITH a, b LIMIT 1 CREATE (a)-[:HOPCUT_UP_DEPS]->(b)",
            "shortcuts have changed",
        ),
        ("MATCH (a {key: 'n1'}), (b {key: 'n9'}) CREATE (a)-[:LINK]->(b)", "graph has changed"),
    ],
)
@pytest.mark.filterwarnings("ignore:Index 'deps' is stale")
@pytest.mark.same_schema
def test_verify_finds_damage_and_refresh_mends_it(loaded, damage, problem):
    index = loaded.db.build("deps", "LINK")
    loaded.run(damage)
    assert problem in index.verify().problem and index.status().state == "stale"
    assert_all_pairs(index, nx.DiGraph(LINE))
    assert index.refresh().shortcuts == stored(loaded) and index.verify()


@pytest.mark.same_schema
def test_without_the_jar_a_moved_count_warns_and_searches_the_live_graph(plain):
    plain.db.load(LINE)
    index = plain.db.build("deps", "LINK", "Node")
    plain.remove("n30", "n31")
    with pytest.warns(UserWarning, match="stale"):
        assert not index.reaches("n0", "n60")
    plain.add("n31", "n30")
    assert index.status().state == "fresh", "equal counts are what the check cannot see"
    assert not index.verify()
    assert index.refresh().removed and not index.reaches("n0", "n60")


@pytest.mark.same_schema
def test_a_newer_format_is_refused(loaded):
    index = loaded.db.build("deps", "LINK")
    loaded.run("MATCH (i:HopcutIndex) SET i.format = 99")
    for attempt in (
        index.status,
        index.refresh,
        index.drop,
        lambda: loaded.db.build("deps", "LINK"),
    ):
        with pytest.raises(hopcut.HopcutError, match=r"format 99.*Upgrade"):
            attempt()
    if loaded.jar:
        with pytest.raises(Exception, match=r"format 99.*Upgrade"):
            loaded.run("MATCH (a:Node) RETURN hopcut.reaches('deps', a, a)")


@pytest.mark.same_schema
def test_small_pages_and_batches_give_the_same_index(server, monkeypatch):
    server.db.load(chain(2500) + [("star", f"n{at}") for at in range(0, 2500, 2)])
    monkeypatch.setattr(extraction, "PAGE_EDGES", 500)
    monkeypatch.setattr(writing, "BATCH", 3000)
    subgraph = extraction.extract(server.db._connection, Definition(("LINK",)))
    expected = sorted(map(tuple, server.run("MATCH (a)-[:LINK]->(b) RETURN id(a), id(b)")))
    assert (
        list(
            zip(
                subgraph.ids[subgraph.graph.sources()],
                subgraph.ids[subgraph.graph.indices],
                strict=True,
            )
        )
        == expected
    )
    assert server.db.build("deps", "LINK").verify()


@pytest.mark.same_schema
def test_a_callers_driver_is_used_and_left_open(loaded):
    with hopcut.connect(loaded.db.driver, database="neo4j") as db:
        assert db.build("deps", "LINK").reaches("n0", "n60")
    assert loaded.value("RETURN 1") == 1


@pytest.mark.same_schema
def test_routing_works_and_a_client_sees_its_own_build(loaded):
    with hopcut.connect(loaded.uri.replace("bolt:", "neo4j:"), password=loaded.password) as db:
        assert db.build("deps", "LINK").status().state == "fresh"


@pytest.mark.same_schema
def test_an_estimate_writes_nothing_and_is_exact_for_hub(loaded):
    before = loaded.contents()
    [option] = loaded.db.estimate("LINK", hops=4).options
    assert loaded.contents() == before
    assert option.shortcuts == loaded.db.build("deps", "LINK", hops=4).result.shortcuts
