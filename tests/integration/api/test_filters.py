"""Every option of a question, alone and together, against NetworkX on seeded random graphs."""

import itertools
import random

import networkx as nx
import numpy as np
import pytest

import hopcut
from oracle import deep_pairs

NODES = 24
ENDS = "MATCH (a:Node {key: $a}), (b:Node {key: $b}) "
# Each condition, and the same in Python.
ON_EDGES = [
    ({"at": {"gte": 2, "lt": 9}}, lambda e: 2 <= e.get("at", -1) < 9),
    ({"at": {"gt": 1, "orMissing": True}}, lambda e: e.get("at", 5) > 1),
    (
        {"at": {"ne": [3, 4]}, "by": {"has": ["x", "y"]}},
        lambda e: e.get("at", 3) not in (3, 4) and e["by"] != ["z"],
    ),
    ({"at": [0, 1, 2, 5, 6, 7, 9]}, lambda e: e.get("at") in (0, 1, 2, 5, 6, 7, 9)),
]
pytestmark = pytest.mark.filterwarnings("ignore:Index 'q' is stale")


class World:
    """A stored multigraph, and its twin in NetworkX."""

    def __init__(self, run, seed, backward):
        self.draw, self.backward, self.graph = random.Random(seed), backward, nx.MultiDiGraph()
        for key in range(NODES):
            label, tenant = self.draw.choices(["Kept", "Barred"], [9, 1])[0], self.draw.randrange(9)
            self.graph.add_node(key, label=label, tenant=tenant)
            run(f"CREATE (:Node:{label} {{key: $key, tenant: $tenant}})", key=key, tenant=tenant)
        self.serial = itertools.count()
        for a, b in deep_pairs(np.random.default_rng(seed), NODES, 0.12, 3):
            self.add(run, a, b)

    def values(self):
        some = {"by": self.draw.choices([["x"], ["z", "y"], ["z"]], [5, 5, 1])[0]}
        return some | ({"at": self.draw.randrange(10)} if self.draw.random() < 0.9 else {})

    def add(self, run, a, b):
        kind, values, serial = self.draw.choice("AAB"), self.values(), next(self.serial)
        self.graph.add_edge(a, b, serial, kind=kind, **values)
        arrow = f"(a)<-[r:{kind}]-(b)" if kind == "B" and self.backward else f"(a)-[r:{kind}]->(b)"
        run(f"{ENDS} CREATE {arrow} SET r = $values", a=a, b=b, values=values | {"serial": serial})

    def change(self, run):
        match = "MATCH ()-[r:A|B {serial: $serial}]->() "
        for turn, edge in enumerate(self.draw.sample(list(self.graph.edges), 14)):
            if turn < 4:
                self.graph.remove_edge(*edge)
                run(match + "DELETE r", serial=edge[2])
                self.add(run, *self.draw.choice([edge[:2], self.draw.sample(range(NODES), 2)]))
            else:
                values = self.values()
                self.graph.edges[edge].pop("at", None)
                self.graph.edges[edge].update(values)
                run(match + "SET r += $values", serial=edge[2], values={"at": None} | values)
        key = self.draw.randrange(NODES)
        self.graph.nodes[key]["tenant"] = 0
        run("MATCH (n:Node {key: $key}) SET n.tenant = 0", key=key)

    def narrowed(self, names):
        """Options with these names, and the graph that they leave."""
        draw, options, edge_tests = self.draw, {}, []
        nodes = dict(self.graph.nodes(data=True))
        if "types" in names:
            options["types"] = draw.choice([["A"], "A", ["A", "B"], ["B"]])
            edge_tests.append(lambda e: e["kind"] in options["types"])
        if "where" in names:
            options["where"], test = draw.choice(ON_EDGES)
            edge_tests.append(test)
        if "where_by_type" in names:
            where, own = draw.choice(ON_EDGES)
            options["where_by_type"] = {"B": where}
            edge_tests.append(lambda e: e["kind"] != "B" or own(e))
        simple = {
            "node_where": {"tenant": {"gt": 0}},
            "avoid_labels": ["Barred", "Unused"],
            "avoid": draw.sample(range(NODES), 2),
            "stop_at": draw.sample(range(NODES), 5),
            "include_self": True,
            "max_hops": draw.choice([0, 2, 4]),
        }
        options |= {name: value for name, value in simple.items() if name in names}
        graph = nx.MultiDiGraph()
        for key, node in nodes.items():
            barred = "avoid_labels" in names and node["label"] == "Barred"
            if not (
                barred
                or key in options.get("avoid", ())
                or ("node_where" in names and not node["tenant"])
            ):
                graph.add_node(key)
        for a, b, edge in self.graph.edges(data=True):
            if a in graph and b in graph and all(test(edge) for test in edge_tests):
                graph.add_edge(a, b, kind=edge["kind"])
        return options, graph


def hops_from(graph, start, options):
    stops = set(options.get("stop_at", ())) - {start}
    left = nx.subgraph_view(graph, filter_edge=lambda a, b, _: a not in stops)
    if start not in graph:
        return {}
    return nx.single_source_shortest_path_length(left, start, options.get("max_hops"))


def assert_way(graph, keys, types, options):
    assert not set(keys[1:-1]) & set(options.get("stop_at", ()))
    for (a, b), kind in zip(itertools.pairwise(keys), types, strict=True):
        assert kind in [edge["kind"] for edge in graph[a][b].values()]


def assert_sets(index, graph, starts, name, options):
    nearest, reached = {}, []
    for start in starts:
        own = hops_from(graph, start, options)
        own = own if options.get("include_self") else {n: h for n, h in own.items() if n != start}
        nearest |= {node: min(hops, nearest.get(node, hops)) for node, hops in own.items()}
        reached.append(set(own))
    assert getattr(index, f"{name}s")(starts, **options) == set(nearest)
    assert getattr(index, f"count_{name}s")(starts, **options) == len(nearest)
    few = getattr(index, f"{name}s")(starts, limit=3, **options)
    assert sorted(map(nearest.get, few)) == sorted(nearest.values())[:3]
    rows = getattr(index, f"{name}_paths")(starts, **options).to_pylist()
    assert {row["key"]: row["hops"] for row in rows} == nearest
    assert [row["hops"] for row in rows] == sorted(nearest.values())
    for row in rows:
        assert row["path"][0] in starts and row["path"][-1] == row["key"]
        assert_way(graph, row["path"], row["types"], options)
    common = set.intersection(*reached)
    lowest = {
        a for a in common if all(nx.has_path(graph, a, b) for b in nx.ancestors(graph, a) & common)
    }
    assert getattr(index, f"common_{name}s")(starts, **options) == common
    assert getattr(index, f"common_{name}s")(starts, lowest=True, **options) == lowest


def assert_questions(index, world, names):
    options, graph = world.narrowed(names)
    draw, everyone = world.draw, list(range(NODES))
    starts = draw.sample(everyone, draw.choice([1, 2, 2]))
    assert_sets(index, graph, starts, "descendant", options)
    assert_sets(index, graph.reverse(), starts, "ancestor", options)
    hops = {a: hops_from(graph, a, options) for a in everyone}
    for sources, targets in ((everyone, everyone[::3]), (starts, everyone)):
        found = index.pairs(sources, targets, **options).to_pylist()
        assert sorted((row["source"], row["target"]) for row in found) == sorted(
            (a, b) for a in sources for b in targets if b in hops[a]
        )
    pairs = list(itertools.product(everyone[::2], everyone))
    answers = index.reaches_each(pairs, **options)["reaches"].to_pylist()
    assert answers == [b in hops[a] for a, b in pairs]
    a = max(everyone, key=lambda node: len(hops[node]))
    for b in (a, draw.choice(everyone), *list(hops[a])[-1:]):
        assert index.reaches(a, b, **options) == (b in hops[a])
        assert index.distance(a, b, **options) == hops[a].get(b)
        if found := index.path(a, b, with_types=True, **options):
            assert (found[0][0], found[0][-1], len(found[1])) == (a, b, hops[a][b])
            assert_way(graph, *found, options)
        assert bool(found) == (b in hops[a])
        inner = set(options.get("stop_at", ())) - {a}
        back = hops_from(nx.restricted_view(graph, inner - {b}, []).reverse(), b, {})
        most = options.get("max_hops", 2 * NODES)
        between = {n for n, far in hops[a].items() if n in back and far + back[n] <= most}
        if b not in inner:
            assert index.between(a, b, **options) == between
    options.pop("max_hops", None)
    cycles = nx.strongly_connected_components(
        nx.restricted_view(graph, options.get("stop_at", ()), [])
    )
    assert sorted(map(sorted, index.cycles(**options))) == sorted(
        sorted(c) for c in cycles if len(c) > 1
    )


OPTIONS = [
    "types",
    "where",
    "where_by_type",
    "node_where",
    "avoid_labels",
    "stop_at",
    "include_self",
    "avoid",
    "max_hops",
]


def combinations(world, count):
    return [world.draw.sample(OPTIONS, world.draw.randint(2, 5)) for _ in range(count)]


@pytest.mark.parametrize(
    ("fixture", "backward", "settings"),
    [
        pytest.param("jar", False, {"track": ["at", "by"]}, marks=pytest.mark.every_release),
        ("jar", True, {"track": "at", "store": "packed", "hops": 4, "prune": True}),
        ("jar", False, {"mode": "peel"}),
        ("no_image", True, {}),
        ("plain", False, {}),
    ],
    ids=["tracked", "half tracked", "untracked", "no image", "no jar"],
)
def test_fresh_stale_and_under_own_writes(request, fixture, backward, settings):
    server = request.getfixturevalue(fixture)
    world = World(server.run, len(settings), backward)
    index = server.db.build("q", ["A", "<B" if backward else "B"], "Node", **settings)
    for names in [*([name] for name in OPTIONS), OPTIONS]:
        assert_questions(index, world, names)
    rounds = 1 if fixture == "plain" else 3
    for _ in range(rounds):
        world.change(server.run)
        for names in [["where"], *combinations(world, 2)]:
            assert_questions(index, world, names)
    with server.db.driver.session() as session, session.begin_transaction() as tx:
        world.change(lambda query, **values: tx.run(query, values).consume())
        for names in [["where"], *combinations(world, rounds)] if server.jar else [["where"]]:
            assert_questions(index.within(tx), world, names)


def test_types_that_go_different_ways_without_the_jar(plain):
    world = World(plain.run, 7, True)
    index = plain.db.build("q", ["A", "<B"], store="packed")
    for names in (["include_self"], ["where", "node_where", "stop_at", "avoid"]):
        assert_questions(index, world, names)


def test_no_type_at_all_leaves_no_edge(server):
    server.db.load([("a", "b"), ("b", "a")])
    index = server.db.build("q", "LINK")
    assert not index.reaches("a", "b", types=[]) and index.reaches("a", "a", types=[])
    assert index.cycles(types=[]) == [] and not len(index.descendant_paths("a", types=[]))


def test_wrong_options_are_named(server):
    server.db.load([("a", "b")])
    index = server.db.build("q", "LINK")
    for options, message in (
        ({"where": {"at": {"gtee": 1}}}, "Did you mean 'gte'"),
        ({"where": {"at": {"orMissing": True}}}, "no operator"),
        ({"where": {"at": None}}, "strings, numbers"),
        ({"node_where": {"key": {"startsWith": 1}}}, "text"),
        ({"types": ["LINKS"]}, "Did you mean 'LINK'"),
        ({"where_by_type": {"LINKS": {"at": 1}}}, "Did you mean 'LINK'"),
        ({"stopAt": "a"}, "Did you mean 'stop_at'"),
    ):
        with pytest.raises(hopcut.UsageError, match=message):
            index.descendants("a", **options)


def test_the_command_line(jar):
    edges = {"source": list("abac"), "target": list("bdcd"), "at": [1, 5, 20, 100]}
    jar.db.load(edges | {"type": ["X", "X", "X", "Y"]})
    jar.cli(
        "build", "q", "--type", "X", "--type", "Y", "--track", "at", "--where-by-type", "Y:at?>=20"
    )
    assert jar.json("status", "q")["where_by_type"] == {
        "Y": {"at": {"gte": [20], "orMissing": True}}
    }
    assert jar.json("distance", "q", "a", "d", "--where", "at>=20")["distance"] == 2
    assert jar.cli("distance", "q", "a", "d", "--type", "Y").stdout == "none\n"
    between = jar.json("between", "q", "--source", "a", "--target", "d", "--node-where", "key!=b")
    assert between == {"between": ["a", "c", "d"]}
    paths = jar.cli("descendants", "q", "c", "--paths", "--where", '{"at": {"gt": 50}}').stdout
    assert paths.splitlines()[1] == 'd,1,"[""c"", ""d""]","[""Y""]"'
    assert jar.json("ancestors", "q", "d", "--stop-at", "b", "--avoid", "c", "--include-self") == {
        "ancestors": ["b", "d"]
    }
