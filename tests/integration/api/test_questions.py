"""Every question against NetworkX, with the plugin and without."""

import itertools
import random

import neo4j
import networkx as nx
import numpy as np
import pytest

import hopcut
from hopcut.graph import generators
from hopcut.store.inspection import procedure_names
from oracle import assert_all_pairs, chain, common_ancestors, deep_pairs, relatives
from paths import FIXTURES

pytestmark = pytest.mark.same_schema

DEFINITIONS = {
    "backward": {"types": ["<A", "<B"]},
    "simple": {"types": ["A", "B"]},
    "filtered": {
        "types": ["A", "B", "C"],
        "labels": ["In", "Also"],
        "where": {"w": [1, "x"], "ok": True},
    },
    "mixed": {"types": ["A", "<B", "<C>"], "labels": ["In", "Also"], "where": {"w": [1, "x"]}},
}
MODES = [
    ("hub", 2),
    ("hub", 4),
    ("hub", 40),
    ("closure", 1),
    ("three", 3),
    ("peel", 4),
    ("log", None),
    ("layered", 4),
    ("large", 6),
]
KINDS = [
    ("simple", "hub", 2),
    ("filtered", "hub", 4),
    ("filtered", "peel", 4),
    ("backward", "hub", 6),
    ("mixed", "hub", 2),
    ("mixed", "hub", 4),
    ("mixed", "three", 3),
]
SERVERS, STORES = ("jar", "no_image", "plain"), ("relationships", "packed")


def crossed(*factors, always):
    """The cross-product, of which all but the cases in `always` are marked as thorough."""
    cases = [
        sum(((*p,) if isinstance(p, tuple) else (p,) for p in parts), ())
        for parts in itertools.product(*factors)
    ]
    assert set(always) <= set(cases)
    return [
        pytest.param(*case, marks=() if case in always else pytest.mark.thorough) for case in cases
    ]


def populate(server, seed, definition):
    """Store a random graph, and return the part that the definition covers."""
    draw = random.Random(seed)
    labels = {key: draw.choices(["In", "Also", "Out"], [14, 5, 1])[0] for key in range(40)}
    for label in set(labels.values()):
        keys = [key for key in labels if labels[key] == label]
        server.run(f"UNWIND $keys AS key CREATE (:Node:{label} {{key: key}})", keys=keys)
    graph = nx.empty_graph(labels, nx.DiGraph)
    rows = {name: [] for name in "ABC"}
    for a, b in deep_pairs(np.random.default_rng(seed), 40, 0.1, 2.4):
        name = draw.choices("ABC", [10, 6, 1])[0] if rows["C"] else "C"
        values = {"w": draw.choices([1, "x", 2, None], [9, 9, 1, 1])[0], "ok": draw.random() < 0.95}
        rows[name].append([b, a, values] if f"<{name}" in definition["types"] else [a, b, values])
        wanted = definition.get("where", {})
        if {labels[a], labels[b]} <= set(definition.get("labels", labels.values())) and all(
            values[p] in (v if isinstance(v, list) else [v]) for p, v in wanted.items()
        ):
            if any(name in written for written in definition["types"]):
                graph.add_edge(a, b)
            if f"<{name}>" in definition["types"]:
                graph.add_edge(b, a)
    for name, some in rows.items():
        query = "UNWIND $rows AS row MATCH (a:Node {key: row[0]}), (b:Node {key: row[1]}) "
        server.run(query + f"CREATE (a)-[r:{name}]->(b) SET r = row[2]", rows=some)
    graph.remove_edges_from(list(nx.selfloop_edges(graph)))
    return graph, labels


def assert_all_questions(server, index, graph, labels, seed):
    draw = random.Random(seed)
    assert_all_pairs(index, graph)
    assert {frozenset(c) for c in index.cycles()} == {
        frozenset(c) for c in nx.strongly_connected_components(graph) if len(c) > 1
    }
    # Without the plugin each set of filters is planned anew, so they are only asked together.
    for turn in range(6) if server.jar else (0, 1, 2, 5):
        starts = draw.sample(list(graph), [1, 2, 5][turn % 3])
        limits = [
            {},
            {},
            {},
            {"max_hops": 3},
            {"avoid": draw.sample(list(graph), 4)},
            {"max_hops": 20 if server.jar else 3, "avoid": [starts[0], draw.choice(list(graph))]},
        ][turn]
        for name, view in (("descendants", graph), ("ancestors", graph.reverse())):
            expected = relatives(view, starts, **limits)
            assert getattr(index, name)(starts, **limits) == expected
            assert getattr(index, f"count_{name}")(starts, labels="Also", **limits) == sum(
                labels[n] == "Also" for n in expected
            )
            for lowest in (False, True):
                found = getattr(index, f"common_{name}")(starts[:2], lowest=lowest)
                assert found == common_ancestors(view.reverse(), starts[:2], lowest)
        allowed = nx.restricted_view(graph, limits.get("avoid", []), [])
        lengths = dict(nx.all_pairs_shortest_path_length(allowed, limits.get("max_hops")))
        pairs = list(itertools.product(starts, graph))
        answers = index.reaches_each(pairs, **limits)["reaches"].to_pylist()
        assert answers == [b in lengths.get(a, ()) for a, b in pairs]
        for a, b in [*draw.sample(pairs, 3), (starts[0], starts[0])]:
            path = index.path(a, b, **limits)
            if b in lengths.get(a, ()):
                assert (path[0], path[-1], len(path) - 1) == (a, b, lengths[a][b])
                assert nx.is_path(allowed, path)
            else:
                assert path is None


@pytest.mark.parametrize(
    ("fixture", "name", "mode", "hops", "store"),
    crossed(
        SERVERS,
        KINDS,
        STORES,
        always=[
            *(("jar", *kind, STORES[at % 2]) for at, kind in enumerate(KINDS)),
            *(("no_image", *kind, "relationships") for kind in KINDS[:4]),
            ("no_image", "mixed", "three", 3, "packed"),
            ("plain", "simple", "hub", 2, "relationships"),
            ("plain", "simple", "hub", 2, "packed"),
        ],
    ),
)
def test_every_question(request, fixture, name, mode, hops, store):
    server = request.getfixturevalue(fixture)
    seed = hops + len(name)
    graph, labels = populate(server, seed, DEFINITIONS[name])
    index = server.db.build("q", mode=mode, hops=hops, store=store, **DEFINITIONS[name])
    assert index.result.edges == graph.number_of_edges() and index.result.shortcuts
    assert_all_questions(server, index, graph, labels, seed)
    assert index.verify()


@pytest.mark.parametrize(
    ("fixture", "name", "mode", "hops"),
    crossed(
        SERVERS,
        [("filtered", "hub", 4), ("mixed", "hub", 6), ("simple", "peel", 4)],
        always=[
            ("jar", "simple", "peel", 4),
            ("no_image", "mixed", "hub", 6),
        ],
    ),
)
def test_every_question_of_a_pruned_index(request, fixture, name, mode, hops):
    server = request.getfixturevalue(fixture)
    graph, labels = populate(server, hops, DEFINITIONS[name])
    whole = server.db.build("q", mode=mode, hops=hops, **DEFINITIONS[name]).result
    index = server.db.build("q", mode=mode, hops=hops, prune=True, **DEFINITIONS[name])
    assert 0 < index.result.shortcuts < whole.shortcuts and index.status().prune
    assert_all_questions(server, index, graph, labels, hops)
    assert index.verify()


@pytest.mark.parametrize("fixture", crossed(SERVERS, always=[("jar",), ("no_image",)]))
def test_every_mode_side_by_side(request, fixture):
    server = request.getfixturevalue(fixture)
    graph, _ = populate(server, 1, DEFINITIONS["filtered"])
    indexes = [
        server.db.build(f"m{n}", mode=m, hops=h, **DEFINITIONS["filtered"])
        for n, (m, h) in enumerate(MODES)
    ]
    for index in indexes:
        assert index.status().state == "fresh"
        assert_all_pairs(index, graph)
        assert index.descendants(3) == nx.descendants(graph, 3)


def test_several_lowest_common_ancestors(server):
    server.db.load([tuple(pair) for pair in ["ra", "rb", "ax", "ay", "bx", "by", "bc", "cb"]])
    index = server.db.build("q", "LINK")
    assert index.common_ancestors(["x", "y"]) == set("rabc")
    assert index.common_ancestors(["x", "y"], lowest=True) == set("abc")
    assert index.common_ancestors(["a", "x"], lowest=True) == {"r"}
    assert index.common_ancestors([]) == set()


def test_unknown_keys_are_errors_and_never_a_no(server):
    server.db.load([("libc6", "gcc"), ("git", "libc6")])
    index = server.db.build("q", "LINK")
    with pytest.raises(hopcut.NotFoundError, match=r"'libc7'. Did you mean 'libc6'"):
        index.reaches("git", "libc7")
    rows = index.reaches_each(
        [("git", "gcc"), ("zsh", "gcc"), (None, "gcc"), ("gcc", "git")]
    ).to_pydict()
    assert rows["reaches"] == [True, None, None, False] and "'zsh'" in rows["error"][1]
    with pytest.raises(hopcut.NotFoundError, match=r"label 'Nod'. Did you mean 'Node'"):
        index.descendants("git", labels="Nod")


def test_a_key_means_the_node_in_the_index_and_must_be_unique_there(server):
    server.run(
        "CREATE (:P {key: 'a'})-[:LINK]->(:P {key: 'b'}), (:Q {key: 'a'}), (:Q {key: 'lone'})"
    )
    index = server.db.build("q", "LINK")
    assert (
        index.reaches("a", "b") and index.reaches("lone", "lone") and not index.reaches("lone", "b")
    )
    server.run("CREATE (:Q {key: 'a'})-[:LINK]->(:Q)")
    with pytest.raises(hopcut.HopcutError, match="2 nodes have key = 'a'"):
        index.reaches("a", "b")


def test_text_finds_integer_keys(server):
    server.db.load([(1, 2), (2, 3)])
    index = server.db.build("q", "LINK")
    assert index.descendants("1") == index.descendants(np.int64(1)) == {2, 3}


def test_awkward_names_and_values_stay_text(server):
    label, kind, key, column = "Pa`ck {age}", "ΕΞΑΡΤ` ]->() //", "k`ey $x", "s'co\"pe"
    value = "it's \\u0027 + \\"
    rows = {
        "source": ["a'", "b\\", "c`", "d"],
        "target": ["b\\", "c`", "d", "e"],
        column: [value] * 3 + ["no"],
    }
    server.db.load(rows, label, kind, key)
    for written in (kind, f"<{kind}>"):
        index = server.db.build("q", written, label, key=key, where={column: value})
        assert index.descendants("a'", max_hops=5) == index.descendants("a'") == {"b\\", "c`", "d"}
        assert server.value(index.cypher()["reaches"], source="a'", target="d") is True


def operators(plan):
    one_step = "*0..1]" in plan["args"].get("Details", "")
    return [
        "Expand" if one_step else plan["operatorType"],
        *(name for child in plan.get("children", ()) for name in operators(child)),
    ]


@pytest.mark.parametrize(
    ("name", "mode", "hops"), crossed(KINDS, always=[KINDS[0], KINDS[2], ("mixed", "hub", 4)])
)
def test_the_printed_cypher_is_right_and_never_enumerates_paths(plain, name, mode, hops):
    graph, labels = populate(plain, 2, DEFINITIONS[name])
    queries = plain.db.build("q", mode=mode, hops=hops, **DEFINITIONS[name]).cypher()
    inside = [node for node in graph if labels[node] != "Out" or "labels" not in DEFINITIONS[name]]
    a = max(inside, key=lambda node: len(nx.descendants(graph, node)))
    b, c = sorted(nx.descendants(graph, a))[:2]
    given = {"source": a, "target": b, "sources": [b, c], "targets": inside}

    def keys(question):
        return {row[0]["key"] for row in plain.run(queries[question], **given)}

    assert plain.value(queries["fresh"]) and plain.value(queries["reaches"], **given)
    path = plain.value(queries["path"], **given)
    assert len(getattr(path, "nodes", path)) == nx.shortest_path_length(graph, a, b) + 1
    assert (keys("descendants"), keys("ancestors")) == (
        nx.descendants(graph, a),
        nx.ancestors(graph, a),
    )
    assert keys("commonAncestors") == common_ancestors(graph, [b, c], False)
    assert len(plain.run(queries["pairs"], **given)) == sum(
        len(nx.descendants(graph, n)) + 1 for n in (b, c)
    )
    for question, query in queries.items():
        plan = operators(plain.db.driver.execute_query(f"EXPLAIN {query}", given).summary.plan)
        slow = ("VarLengthExpand(All)", "VarLengthExpand(Into)", "Repeat", "Stateful")
        assert not [name for name in plan if name.startswith(slow)], (question, plan)


@pytest.fixture
def line(any_jar):
    any_jar.db.load(chain(1500))
    any_jar.db.build("q", "LINK")
    return any_jar


@pytest.fixture
def short_line(any_jar):
    any_jar.db.load(chain(30))
    any_jar.db.build("q", "LINK")
    return any_jar


def test_null_gives_null_or_no_rows(short_line):
    start = "MATCH (a:Node {key: 'n0'}) "
    assert (
        short_line.run(
            start + "RETURN hopcut.reaches('q', a, null), hopcut.reaches(null, a, a),"
            " hopcut.countAncestors('q', null)"
        )[0].values()
        == [None] * 3
    )
    for call in (
        "descendants('q', null) YIELD node",
        "path('q', null, a) YIELD path",
        "pairs('q', [a], null) YIELD source",
        "commonAncestors('q', null) YIELD node",
    ):
        assert short_line.value(f"{start} CALL hopcut.{call} RETURN count(*)") == 0
    assert (
        short_line.value(
            start + "RETURN hopcut.countDescendants('q', [a, null], {maxHops: 7, avoid: null})"
        )
        == 7
    )


def test_bad_calls_name_the_cause(short_line):
    for call, message in (
        ("reaches('qq', a, a)", "Unknown index 'qq'. Did you mean 'q'"),
        ("reaches('q', a, a, {maxhop: 1})", "Unknown option 'maxhop'. Did you mean 'maxHops'"),
        ("reaches('q', a, a, {maxHops: -1})", "must not be negative"),
        ("countAncestors('q', 'n0')", "must be a node or a list of nodes"),
    ):
        with pytest.raises(neo4j.exceptions.ClientError, match=message):
            short_line.run(f"MATCH (a:Node {{key: 'n0'}}) RETURN hopcut.{call}")


def test_limit_gives_the_nearest(short_line):
    assert short_line.db.index("q").descendants("n20", limit=3) == {"n21", "n22", "n23"}


@pytest.mark.parametrize(
    "batches", ["", "IN TRANSACTIONS OF 10 ROWS", "IN TRANSACTIONS OF 1000 ROWS"]
)
def test_a_caller_may_delete_descendants_as_they_come(line, batches):
    query = "MATCH (a:Node {key: 'n9'}) CALL hopcut.descendants('q', a) YIELD node "
    with line.db.driver.session() as session:
        session.run(f"{query} CALL (node) {{ DETACH DELETE node }} {batches}").consume()
    assert line.value("MATCH (n:Node) RETURN count(n)") == 10


def test_a_timeout_stops_a_long_call(line):
    line.run(
        "MATCH (n:Node) WITH n LIMIT 1499 CREATE (n)-[:LINK]->(:Node) CREATE (n)-[:LINK]->(:Node)"
    )
    query = (
        "MATCH (n:Node) WITH collect(n) AS all CALL hopcut.pairs('q', all, all) YIELD source RETURN"
        " count(*)"
    )
    with (
        line.db.driver.session() as session,
        pytest.raises(neo4j.exceptions.Neo4jError, match="terminated"),
    ):
        session.run(neo4j.Query("UNWIND range(1, 1000) AS i " + query, timeout=0.5)).consume()


def test_a_graph_without_keys_is_asked_by_node(jar):
    jar.run("CREATE (:First)-[:T]->()-[:T]->()-[:T]->()-[:T]->(:Last)")
    jar.db.build("q", "T")
    assert jar.value(
        "MATCH (a:First), (b:Last) RETURN [hopcut.reaches('q', a, b), hopcut.reaches('q', b, a)]"
    ) == [True, False]


def test_the_public_procedures_keep_their_signatures(jar):
    rows = [
        row
        for kind in ("PROCEDURES", "FUNCTIONS")
        for row in jar.run(
            f"SHOW {kind} YIELD name, signature, description WHERE name STARTS WITH 'hopcut.'"
        )
    ]
    assert all(row["description"] for row in rows)
    assert {row["name"] for row in rows} == set(procedure_names())
    public = sorted(row["signature"] for row in rows if ".internal." not in row["name"])
    assert public == (FIXTURES / "signatures.txt").read_text().splitlines()
    assert jar.value("RETURN hopcut.version()") == hopcut.__version__


@pytest.mark.parametrize(
    ("fixture", "kind", "hops", "written"),
    crossed(
        SERVERS[:2],
        [("ontology", 2), ("dependencies", 4), ("ontology", 6)],
        ["LINK", "<LINK"],
        always=[("jar", "ontology", 6, "LINK"), ("no_image", "dependencies", 4, "<LINK")],
    ),
)
def test_pairs_with_one_crowded_end(request, fixture, kind, hops, written):
    jar = request.getfixturevalue(fixture)
    made = getattr(generators, kind)(12_000)
    edges = {"source": made.sources().tolist(), "target": made.indices.tolist()}
    graph = nx.DiGraph(zip(*edges.values(), strict=True))
    jar.db.load(edges)
    index = jar.db.build("q", written, hops=hops)
    crowded = jar.run(
        "MATCH (n:Node) RETURN n.key, COUNT { (n)<-[:LINK|HOPCUT_DOWN_Q]-() }"
        " + COUNT { (n)-[:HOPCUT_UP_Q]->() } AS steps ORDER BY steps DESC LIMIT 25"
    )
    # Above HubSearch.WAIT_AT_HUB. The exact number depends on the ids that Neo4j gave the nodes.
    assert crowded[0]["steps"] > 128
    sources = random.Random(0).sample(sorted(graph), 100)
    reached = {source: nx.descendants(graph, source) | {source} for source in sources}
    pairs = [(source, target) for source in sources for target, _ in crowded]
    expected = [target in reached[source] for source, target in pairs]
    asked = pairs if written == "LINK" else [pair[::-1] for pair in pairs]
    assert index.reaches_each(asked)["reaches"].to_pylist() == expected
    assert 0 < sum(expected) < len(expected)
