"""With the jar, every answer is the live graph's, whatever was written since the build."""

import random
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import numpy as np
import pytest

from benchmarks.stress import Stress
from hopcut.store.storage import writing
from oracle import assert_all_pairs, chain, deep_pairs
from servers import eventually

pytestmark = pytest.mark.same_schema

LINE = chain(300)
KINDS = [("hub", 2), ("hub", 4), ("hub", 60), ("closure", 1), ("peel", 4), ("large", 6)]
ASK = "MATCH (a:Node {key: $a}), (b:Node {key: $b}) RETURN hopcut.reaches('q', a, b)"
ADD = "MATCH (a:Node {key: $a}), (b:Node {key: $b}) CREATE (a)-[:LINK]->(b)"


@pytest.fixture
def line(jar):
    jar.db.load(LINE)
    jar.db.build("q", "LINK", "Node")
    return jar


def records(server):
    return server.value("MATCH (c:HopcutChange) RETURN count(c)")


class Model:
    """Random writes of every kind, made to the server and to a plain copy."""

    def __init__(self, server, seed):
        self.server, self.draw = server, random.Random(seed)
        self.edges = dict.fromkeys(deep_pairs(np.random.default_rng(seed), 45, 0.08, 2), True)
        self.inside = set(range(45))
        self.nodes = set(self.inside)
        server.db.load(
            {
                "source": [a for a, _ in self.edges],
                "target": [b for _, b in self.edges],
                "on": [True] * len(self.edges),
            }
        )
        server.run("UNWIND $keys AS key MERGE (n:Node {key: key}) SET n:In", keys=list(self.nodes))

    def graph(self):
        graph = nx.empty_graph(self.nodes, nx.DiGraph)
        graph.add_edges_from(e for e, on in self.edges.items() if on and set(e) <= self.inside)
        return graph

    def write(self, run):
        draw = self.draw
        node, other = draw.sample(sorted(self.nodes), 2)
        a, b = draw.choice(sorted(self.edges))
        edge = "MATCH (:Node {key: $a})-[r:LINK]->(:Node {key: $b}) "
        match draw.choices(
            ["add", "new", "remove", "delete", "label", "property", "shortcut"],
            [5, 2, 4, 1, 2, 2, 1],
        )[0]:
            case "add" | "new" as kind:
                if kind == "new":
                    other = max(self.nodes) + 1
                    run("CREATE (:Node:In {key: $key})", key=other)
                    self.nodes.add(other)
                    self.inside.add(other)
                run(
                    "MATCH (a:Node {key: $a}), (b:Node {key: $b}) MERGE (a)-[r:LINK]->(b) SET r.on"
                    " = true",
                    a=node,
                    b=other,
                )
                self.edges[node, other] = True
            case "remove":
                run(edge + "DELETE r", a=a, b=b)
                del self.edges[a, b]
            case "delete":
                run("MATCH (n:Node {key: $key}) DETACH DELETE n", key=node)
                self.nodes.remove(node)
                self.edges = {e: on for e, on in self.edges.items() if node not in e}
            case "label":
                run(
                    f"MATCH (n:Node {{key: $key}}) {'REMOVE' if node in self.inside else 'SET'}"
                    " n:In",
                    key=node,
                )
                self.inside ^= {node}
            case "property":
                self.edges[a, b] = not self.edges[a, b]
                run(
                    edge + "SET r.on = $on",
                    a=a,
                    b=b,
                    on=self.edges[a, b] or draw.choice([False, None]),
                )
            case "shortcut":
                run("MATCH (:Node {key: $key})-[r:!LINK]-() WITH r LIMIT 2 DELETE r", key=node)

    def check(self, run):
        graph = self.graph()
        expected = {(a, b) for a in graph for b in nx.descendants(graph, a) | {a}}
        for query in (
            "MATCH (source:Node), (target:Node) WHERE hopcut.reaches('q', source, target)",
            (
                "MATCH (n:Node) WITH collect(n) AS all CALL hopcut.pairs('q', all, all) YIELD"
                " source, target"
            ),
            (
                "MATCH (source:Node) CALL hopcut.descendants('q', source) YIELD node UNWIND"
                " [source, node] AS target"
            ),
        ):
            found = {
                tuple(p) for p in run(query + " RETURN collect([source.key, target.key])")[0][0]
            }
            assert found | {(a, a) for a in graph} == expected, query
        start = self.draw.choice(sorted(graph))
        query = (
            "MATCH (a:Node {key: $key}), (b:Node) CALL hopcut.path('q', a, b) YIELD path RETURN"
            " b.key, [r IN relationships(path) | [startNode(r).key, endNode(r).key, r.on]]"
        )
        paths = dict(map(tuple, run(query, key=start)))
        assert {end: len(steps) for end, steps in paths.items()} == nx.shortest_path_length(
            graph, start
        )
        assert all(graph.has_edge(a, b) and on for steps in paths.values() for a, b, on in steps)


@pytest.mark.parametrize(
    ("way", "mode", "hops", "store"),
    [
        ("jar", "hub", 2, "packed"),
        ("no_image", "hub", 4, "relationships"),
        # An image is the same from either store, and pages are of no use without one.
        *(
            pytest.param(*case, marks=pytest.mark.thorough)
            for case in [
                *(("jar", *kind, "relationships") for kind in KINDS[1:]),
                *(("no_image", *kind, "relationships") for kind in KINDS if kind != ("hub", 4)),
                ("no_image", "peel", 4, "packed"),
            ]
        ),
    ],
)
def test_random_writes_refreshes_and_questions(request, way, mode, hops, store):
    jar = request.getfixturevalue(way)
    model = Model(jar, hops)
    index = jar.db.build("q", "LINK", "In", where={"on": True}, mode=mode, hops=hops, store=store)
    before = jar.routes()
    for step in range(45):
        model.check(jar.run)
        with jar.db.driver.session() as session, session.begin_transaction() as tx:

            def run(query, /, tx=tx, **parameters):
                return list(tx.run(query, parameters))

            for _ in range(model.draw.choice([1, 1, 2, 4])):
                model.write(run)
                model.check(run)
        if step == 38:
            jar.run("UNWIND range(1, 6000) AS i CREATE (:In)-[:LINK {on: true}]->(:In)")
            jar.run("MATCH (n:In&!Node) DETACH DELETE n")
            assert index.status().pending > 12_000
        if step % 15 == 14:
            index.refresh()
            assert index.status().state == "fresh" and records(jar) == 0
    ways = {"image"} if index.status().image == "loaded" else {"store", "live"}
    ways -= {"store"} if store == "packed" else set()
    assert set(jar.routes() - before) == ways


@pytest.mark.parametrize("hops", [2, 6])
def test_deletions_without_a_short_detour_on_a_deep_graph(jar, hops):
    """Long searches get the overlay folded, and a later deletion must outdate the landmarks."""
    edges = (
        chain(2500, "a")
        + chain(2500, "b")
        + [(f"a{at}", f"b{at}") for at in (0, 1200)]
        + [("b1000", "a1000"), ("b2500", "a2500")]
    )
    graph, draw = nx.DiGraph(edges), random.Random(0)
    jar.db.load(edges)
    index = jar.db.build("q", "LINK", hops=hops, store="packed")
    before = jar.routes()
    for gone in [("a500", "a501"), ("a1800", "a1801"), ("b700", "b701"), ("b2000", "b2001")]:
        jar.remove(*gone)
        graph.remove_edge(*gone)
        pairs = [("a0", "a2500"), *(tuple(draw.sample(sorted(graph), 2)) for _ in range(200))]
        assert index.reaches_each(pairs)["reaches"].to_pylist() == [
            nx.has_path(graph, *p) for p in pairs
        ]
    assert set(jar.routes() - before) == {"image"}


def test_a_guard_against_cycles_sees_its_own_writes(line):
    line.remove("n100", "n101")
    line.remove("n200", "n201")
    line.db.refresh("q")
    guarded = (
        "UNWIND [[100, 101], [200, 201], [300, 0]] AS e CALL (e) { "
        "MATCH (a:Node {key: 'n' + e[0]}), (b:Node {key: 'n' + e[1]}) "
        "WHERE NOT hopcut.reaches('q', b, a) CREATE (a)-[:LINK]->(b) }"
    )
    line.run(guarded)
    assert line.edges() == sorted(LINE)


def test_a_rollback_leaves_no_record_and_others_never_see_its_writes(line):
    with line.db.driver.session() as session:
        tx = session.begin_transaction()
        tx.run(ADD, a="n300", b="n0")
        assert tx.run(ASK, a="n200", b="n100").single()[0]
        assert not line.value(ASK, a="n200", b="n100")
        tx.rollback()
    assert records(line) == 0 and line.db.status("q").state == "fresh"


def test_writes_elsewhere_leave_the_index_fresh(line):
    line.run(
        "MATCH (a:Node {key: 'n5'}) SET a.colour = 'red', a:Other CREATE (a)-[:OTHER]->(:Node)"
    )
    assert records(line) == 0
    line.run("CREATE (:Stranger)-[:LINK]->(:Stranger)")
    assert line.db.status("q").state == "fresh"


def test_a_label_and_an_edge_committed_side_by_side(line):
    line.run("CREATE (:Stranger {key: 'x'})")
    line.run("MATCH (a:Node {key: 'n300'}), (x:Stranger) CREATE (a)-[:LINK]->(x)")
    assert not line.value(
        "MATCH (a:Node {key: 'n0'}), (x:Stranger) RETURN hopcut.reaches('q', a, x)"
    )
    line.run("MATCH (x:Stranger) SET x:Node")
    assert line.value(ASK, a="n0", b="x")


@pytest.mark.thorough
def test_records_stay_bounded_when_nobody_refreshes(line):
    line.run("CREATE (s:Star) WITH s UNWIND range(1, 50000) AS i CREATE (s)-[:LINK]->(:Ray)")
    for _ in range(15):
        line.run("MATCH (s:Star) SET s:Node")
        line.run("MATCH (s:Star) REMOVE s:Node")
    assert records(line) == 20
    eventually(lambda: "more than 1,000,000" in line.db.status("q").reason)
    line.remove("n10", "n11")
    with line.answering_from("live"):
        assert not line.value(ASK, a="n0", b="n300")
    line.db.refresh("q")
    with line.answering_from("image"):
        assert not line.value(ASK, a="n0", b="n300")


def test_deleting_the_records_by_hand_hides_nothing(line):
    line.remove("n10", "n11")
    for _ in range(2):
        line.run("MATCH (c:HopcutChange) DELETE c")
        assert not line.value(ASK, a="n0", b="n300") and "by hand" in line.db.status("q").reason


def test_a_refresh_under_a_stream_loses_no_row(jar):
    jar.db.load(chain(20_000))
    jar.db.build("q", "LINK", store="packed")
    with jar.db.driver.session(fetch_size=10) as session:
        rows = session.run(
            "MATCH (a:Node {key: 'n0'}) CALL hopcut.descendants('q', a) YIELD node RETURN node.key"
        )
        first = [row[0] for row in rows.fetch(5)]
        jar.db.build("q", "LINK", hops=2000, store="packed")
        assert sorted(first + rows.value()) == sorted(target for _, target in chain(20_000))


@pytest.mark.parametrize("moment", ["compare", "apply", "publish"])
@pytest.mark.filterwarnings("ignore:Index 'q' is stale")
def test_nodes_replaced_during_a_build_do_no_harm(server, monkeypatch, moment):
    """Neo4j hands a deleted node's id to a new one as soon as it can."""
    server.db.load(chain(40))
    graph, original, done = nx.DiGraph(chain(40)), getattr(writing, moment), []

    def disturbed(*arguments):
        if not done:
            done.append(True)
            server.run("MATCH (n:Node) WHERE n.key IN ['n10', 'n20', 'n30'] DETACH DELETE n")
            graph.remove_nodes_from(["n10", "n20", "n30"])
            for at in range(5):
                server.add(f"new{at}", "n0")
                graph.add_edge(f"new{at}", "n0")
        return original(*arguments)

    monkeypatch.setattr(writing, moment, disturbed)
    index = server.db.build("q", "LINK")
    assert_all_pairs(index, graph)
    index.refresh()
    assert index.verify() and index.status().state == "fresh"


def test_a_commit_under_way_when_the_index_is_registered(jar):
    """It began with no listener, since there was no index, and waits for a lock to finish."""
    jar.db.load(chain(20))
    eventually(lambda: not jar.info()["memory"]["hearsCommits"])
    with jar.db.driver.session() as blocker, ThreadPoolExecutor(2) as pool:
        jar.run("CREATE (:Node {key: 'x'}), (:Node {key: 'y'})")
        tx = blocker.begin_transaction()
        tx.run("MATCH (n:Node {key: 'x'}) SET n.held = true").consume()
        writer = pool.submit(jar.run, ADD, a="x", b="y")
        eventually(jar.blocked_transactions)
        builder = pool.submit(jar.db.build, "q", "LINK")
        waiting = "SHOW TRANSACTIONS WHERE currentQuery CONTAINS 'CALL hopcut.internal' + '.watch'"
        eventually(lambda: jar.run(waiting))
        tx.rollback()
        writer.result()
        assert builder.result().reaches("x", "y")


@pytest.mark.parametrize(
    ("way", "upset"),
    [
        ("jar", "nothing"),
        *(
            pytest.param(*case, marks=pytest.mark.thorough)
            # Without an image there is nothing for a bulk write to fold.
            for case in [
                ("jar", "bulk_write"),
                ("jar", "lose_records"),
                ("no_image", "nothing"),
                ("no_image", "lose_records"),
            ]
        ),
    ],
)
def test_writers_readers_and_a_refresher_at_once(request, way, upset):
    any_jar = request.getfixturevalue(way)
    stress = Stress(any_jar.db.driver, ["two", "four", "peeled"])
    indexes = [
        any_jar.db.build("two", "LINK"),
        any_jar.db.build("four", "LINK", hops=4, store="packed"),
        any_jar.db.build("peeled", "LINK", mode="peel"),
    ]
    with_images = indexes[0].status().image == "loaded"
    before = any_jar.routes()
    with stress.running():
        for turn in range(4):
            if upset != "nothing" and turn % 3 == 0:
                getattr(stress, upset)()
            eventually(lambda enough=stress.writes + 13: stress.writes >= enough)
            for index in indexes:
                index.refresh()
    assert stress.wrong == []
    assert stress.writes > 50 and stress.answers / 10 < stress.yeses < stress.answers
    ways = set(any_jar.routes() - before)
    if not with_images:
        assert "live" in ways and "image" not in ways
    elif upset == "nothing":
        assert ways == {"image"}, "an image serves until the one that replaces it is ready"
    else:
        assert ways >= {"image", "live"} if upset == "lose_records" else "image" in ways
