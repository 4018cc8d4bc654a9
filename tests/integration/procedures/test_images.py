"""The image of an index in the server's memory: its life, its budget, and who may use it."""

import random
import runpy
import zipfile

import networkx as nx
import pytest

from hopcut.graph import generators
from hopcut.store.storage import images
from oracle import assert_all_pairs, chain
from paths import ROOT
from servers import VERSION, eventually

ASK = "MATCH (a:Node {key: $a}), (b:Node {key: $b}) RETURN hopcut.reaches('q', a, b)"
ADD = "MATCH (a:Node {key: e[0]}), (b:Node {key: e[1]}) CREATE (a)-[:LINK]->(b)"
REMOVE = "MATCH (:Node {key: e[0]})-[r:LINK]->(:Node {key: e[1]}) DELETE r"


def load_generated(server, kind, edges):
    made = getattr(generators, kind)(edges)
    ends = {"source": made.sources().tolist(), "target": made.indices.tolist()}
    server.db.load(ends)
    return nx.DiGraph(zip(*ends.values(), strict=True))


def assert_sampled_pairs(index, graph, draw):
    nodes = sorted(graph)
    reached = {a: nx.descendants(graph, a) | {a} for a in draw.sample(nodes, 20)}
    targets = draw.sample(nodes, 100)
    pairs = [(a, b) for a in reached for b in targets]
    expected = [b in reached[a] for a, b in pairs]
    assert index.reaches_each(pairs)["reaches"].to_pylist() == expected
    assert len(index.pairs(list(reached), targets)) == sum(expected)
    for a, b in pairs[::200]:
        path = index.path(a, b)
        assert (path and len(path) - 1) == (
            nx.shortest_path_length(graph, a, b) if b in reached[a] else None
        )


@pytest.mark.every_release
@pytest.mark.parametrize(
    "kind",
    [
        "dependencies",
        *(pytest.param(k, marks=pytest.mark.thorough) for k in ("history", "ontology")),
    ],
)
def test_any_number_of_changes_is_answered_from_memory(jar, kind):
    graph, draw = load_generated(jar, kind, 20_000), random.Random(0)
    index = jar.db.build("q", "LINK", store="packed")
    status = index.status()
    assert 0 < status.image_bytes <= 10 * (status.edges + status.shortcuts) + 32 * status.nodes
    with jar.answering_from("image"):
        for removed, added in ((0, 0), (0, 3), (3, 0), (50, 50), (2000, 6000), (1, 1)):
            gone = draw.sample(sorted(graph.edges), removed)
            graph.remove_edges_from(gone)
            nodes = sorted(graph)
            new = {tuple(sorted(draw.sample(nodes, 2), reverse=True)) for _ in range(added)}
            new = [edge for edge in new if not graph.has_edge(*edge)]
            graph.add_edges_from(new)
            jar.run(f"UNWIND $edges AS e {REMOVE}", edges=gone)
            jar.run(f"UNWIND $edges AS e {ADD}", edges=new)
            # The first round may bring about a fold, which the second then asks.
            for _ in range(2):
                assert_sampled_pairs(index, graph, draw)
                images.settle(jar.db._connection, "q")


def test_long_searches_get_the_overlay_folded(jar):
    jar.db.load(chain(5000))
    index = jar.db.build("q", "LINK", store="packed")
    with_labels = index.status().image_bytes
    jar.remove("n2500", "n2501")
    pairs = [(f"n{at}", f"n{5000 - at}") for at in range(1000)]
    assert not any(index.reaches_each(pairs)["reaches"].to_pylist())
    eventually(lambda: 0 < index.status().image_bytes < with_labels / 2)
    assert index.reaches("n0", "n2500") and not index.reaches("n0", "n2501")


def test_many_pairs_after_a_fold(jar):
    """Landmarks know little of pairs that are close on a chain, so these lists are swept."""
    draw, graph = random.Random(0), nx.DiGraph()
    for first in range(0, 10_000, 1000):
        nx.add_path(graph, range(first, first + 1000))
        graph.add_edges_from((first + at + 20, first + at) for at in (90, 600))
    jar.db.load(list(graph.edges))
    index = jar.db.build("q", "LINK", store="packed")
    with_labels = index.status().image_bytes
    jar.run("CREATE (:Node {key: -1})")
    graph.add_node(-1)

    def assert_pairs(sources, targets, avoid=()):
        kept = graph.subgraph(set(range(-1, 2000)) - set(avoid)).copy()
        expected = [
            (a, b)
            for a in set(sources) - set(avoid)
            for b in (nx.descendants(kept, a) | {a}) & set(targets)
        ]
        found = index.pairs(sources, targets, avoid=avoid).to_pydict()
        assert sorted(zip(found["source"], found["target"], strict=True)) == sorted(expected)

    def remove(edges):
        jar.run(f"UNWIND $edges AS e {REMOVE}", edges=edges)
        graph.remove_edges_from(edges)

    def assert_both_ways(**filters):
        few, many = ([*draw.sample(range(2000), size), -1] for size in (200, 300))
        assert_pairs(few, many, **filters)
        assert_pairs(many, few, **filters)

    remove([(50, 51)])
    eventually(lambda: assert_both_ways() or 0 < index.status().image_bytes < with_labels)
    images.settle(jar.db._connection, "q")
    with jar.answering_from("image"):
        assert_both_ways()
        assert_both_ways(avoid=list(range(30, 2000, 400)))
        remove([(at, at + 1) for at in range(140, 2000, 400)])
        assert_both_ways()


def test_a_path_has_the_relationships_that_exist_now(jar):
    jar.db.load(chain(3))
    jar.db.build("q", "LINK")
    jar.run("MATCH (a {key: 'n1'})-[r:LINK]->(b) CREATE (a)-[:LINK {new: true}]->(b) DELETE r")
    query = (
        "MATCH (a:Node {key: 'n0'}), (b:Node {key: 'n3'}) CALL hopcut.path('q', a, b) YIELD path "
        "RETURN [r IN relationships(path) | r.new]"
    )
    assert jar.value(query) == [None, True, None]


def test_a_transaction_with_thousands_of_its_own_edges_asks_the_image(jar):
    jar.db.load([(2 * n, 2 * n + 1) for n in range(3000)])
    jar.db.build("q", "LINK")
    guarded = (
        "UNWIND range(1, 5999, 2) AS n CALL (n) { "
        "MATCH (a:Node {key: n}), (b:Node {key: (n + 1) % 6000}) "
        "WHERE NOT hopcut.reaches('q', b, a) CREATE (a)-[:LINK]->(b) }"
    )
    with jar.answering_from("image"):
        jar.run(guarded)
    assert jar.edges() == [(n, n + 1) for n in range(5999)]


def test_an_open_stream_keeps_nobody_waiting(jar):
    jar.db.load(chain(20_000))
    jar.db.build("q", "LINK", store="packed")
    query = "MATCH (a:Node {key: 'n0'}) CALL hopcut.descendants('q', a) YIELD node RETURN node.key"
    with jar.answering_from("image"), jar.db.driver.session(fetch_size=10) as session:
        rows = session.run(query)
        rows.fetch(5)
        jar.remove("n10", "n11")
        assert not jar.value(ASK, a="n0", b="n11")
        assert len(rows.value()) == 19_995, "it lists the state in which it began"


@pytest.mark.thorough
def test_after_a_restart_answers_come_from_a_live_search_until_the_image_is_ready(spare):
    graph = load_generated(spare, "history", 60_000)
    spare.db.build("q", "LINK", hops=8, store="packed")
    first, last = min(graph), max(graph)
    spare.restart()
    assert spare.value("CALL hopcut.stats() YIELD imageBytes") == 0
    with spare.answering_from("live"):
        assert not spare.value(ASK, a=first, b=last)
    spare.add(first, last)
    eventually(lambda: spare.value(ASK, a=first, b=last - 1) and spare.routes()["image"])
    assert spare.db.status("q").reason == "1 change is pending"


@pytest.mark.thorough
def test_a_drop_frees_the_image_and_its_share_of_the_budget(spare):
    spare.restart(settings=f"{images.SETTING}=1m")
    spare.db.load(chain(4000))
    first, second = spare.db.build("first", "LINK"), spare.db.build("q", "<LINK")
    assert (first.status().image, second.status().image) == ("loaded", "too large")
    assert second.status().heap_needed_bytes > 4 * 2**20
    for command in (["status", "q"], ["doctor"], ["estimate", "--type", "LINK", "--hops", 2]):
        # The heap is ample, so only the budget is to be raised.
        assert f"Set {images.SETTING} to" in spare.cli(*command).stdout
    with spare.answering_from("store"):
        assert second.reaches("n4000", "n0")
    first.drop()
    eventually(lambda: second.status().image == "loaded")
    with spare.answering_from("image"):
        assert second.reaches("n4000", "n0")


@pytest.mark.thorough
def test_an_image_with_little_room_keeps_its_landmarks_rather_than_its_shortcuts(spare_to_restart):
    server, nodes = spare_to_restart, 12_000
    server.restart(settings=f"{images.SETTING}=1m")
    server.emptied().db.load(chain(nodes))
    index = server.db.build("q", "LINK", hops=8, store="packed")
    # A node and its edge take 20 bytes, and landmarks 24. Shortcuts would add 16 and their own.
    assert index.status().image_bytes == pytest.approx(44 * nodes, rel=0.05)
    assert index.status().shortcuts > 2 * nodes
    with server.answering_from("image"):
        assert index.reaches("n1", "n9000") and not index.reaches("n9000", "n1")


@pytest.mark.thorough
def test_an_index_that_fails_its_check_still_gets_an_image_of_its_edges(spare):
    spare.db.load(chain(40))
    spare.db.build("q", "LINK")
    spare.restart(jar=False)
    spare.remove("n20", "n21")
    spare.restart()
    assert "did not see" in spare.db.status("q").reason
    with spare.answering_from("image"):
        assert_all_pairs(spare.db.index("q"), nx.DiGraph(chain(20) + chain(40)[21:]))


@pytest.mark.skipif(not VERSION.startswith("5."), reason="the roles are written for Neo4j 5")
def test_a_restricted_role_gets_the_answers_of_the_graph_that_it_sees(spare):
    source = str(ROOT / "tests" / "fixtures" / "Restricted.java")
    compiled = runpy.run_path(ROOT / "procedures" / "build.py")["compile_against"]
    roles = spare.local.neo4j_home / "plugins" / "roles.jar"
    with zipfile.ZipFile(roles, "w") as jar:
        for name, code in compiled(VERSION, sources=[source]).items():
            if name.startswith("roles/"):
                jar.writestr(name, code)
    spare.restart()
    roles.unlink()
    spare.db.load({"source": range(30), "target": range(1, 31), "on": [True] * 30})
    spare.run("MATCH (n:Node {key: 10}) SET n:Secret CREATE (:Unrelated)")
    spare.run("MATCH (a:Node {key: 20})-[r]->(b) DELETE r CREATE (a)-[:HIDDEN {on: true}]->(b)")
    spare.db.build("q", ["LINK", "HIDDEN"], where={"on": True})
    query = (
        "MATCH (a:Node {key: 0}), (b:Node {key: 30}) RETURN [hopcut.reaches('q', a, b), "
        "hopcut.countDescendants('q', a), COUNT { CALL hopcut.pairs('q', a, b) YIELD source }, "
        "COUNT { CALL hopcut.path('q', a, b) YIELD path }] AS value"
    )
    for procedure in (
        "stats() YIELD name",
        "internal.info() YIELD memory UNWIND keys(memory.images) AS name",
    ):
        seen = f"CALL hopcut.{procedure} RETURN collect(name) AS value"
        for hidden, names in (("HopcutIndex", []), ("Secret", ["q"])):
            assert (
                spare.value("CALL roles.denying('label', $hidden, $seen)", hidden=hidden, seen=seen)
                == names
            )
    for kind, name, expected, way in (
        ("label", "Secret", [False, 9, 0, 0], "live"),
        ("type", "HIDDEN", [False, 20, 0, 0], "live"),
        ("property", "on", [False, 0, 0, 0], "live"),
        ("label", "Unrelated", [True, 30, 1, 1], "live"),
        ("property", "key", [True, 30, 1, 1], "image"),
    ):
        with spare.answering_from(way):
            call = "CALL roles.denying($kind, $name, $query)"
            assert spare.value(call, kind=kind, name=name, query=query) == expected
