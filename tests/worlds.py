"""A seeded random multigraph that is stored in Neo4j and mirrored in NetworkX."""

import itertools
import random
from contextlib import contextmanager

import networkx as nx
import numpy as np

from oracle import deep_pairs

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
CONDITIONS = ["where", "where_by_type", "node_where"]
SNAPSHOT_OPTIONS = [
    *("types", "avoid", "avoid_edges", "avoid_labels", "stop_at", "stop_labels"),
    *("max_hops", "include_self"),
]
OPTIONS = SNAPSHOT_OPTIONS + CONDITIONS
# Every edge has `cost`, which is never negative, and `gain`, which may be. Some lack `at`.
WEIGHTS = ["cost", "gain", "at"]


@contextmanager
def in_transaction(server):
    """A transaction that is rolled back, and a function that runs Cypher in it."""
    with server.db.driver.session() as session, session.begin_transaction() as tx:
        yield tx, lambda query, **values: tx.run(query, values).consume()
        tx.rollback()


class World:
    """Its edges have the types A, B and C, which `types` says how to index.

    `graph` has each relationship once, in the index's direction and with its serial number as key.
    With `back=0` it has no cycle until it is changed, unless a type is followed both ways.
    """

    def __init__(self, run, seed, types=("A", "B"), nodes=24, back=0.12):
        self.draw, self.types, self.graph = random.Random(seed), list(types), nx.MultiDiGraph()
        self.kinds = [written.strip("<>") for written in types]
        self.serial = itertools.count()
        labels = [
            "Barred",
            "Valve",
            *self.draw.choices(["Kept", "Barred", "Valve"], [8, 1, 1], k=99),
        ]
        for key, label in zip(self.draw.sample(range(nodes), nodes), labels, strict=False):
            self.graph.add_node(key, label=label, tenant=self.draw.randrange(9))
        for label in sorted(set(labels)):
            rows = [[k, n["tenant"]] for k, n in self.graph.nodes.items() if n["label"] == label]
            create = f"CREATE (:Node:{label} {{key: row[0], tenant: row[1]}})"
            run(f"UNWIND $rows AS row {create}", rows=rows)
        pairs = deep_pairs(np.random.default_rng(seed), nodes, back, 3)
        self.add(run, [(a, b) for a, b in pairs if back or a != b])

    def values(self):
        draw = self.draw
        some = {
            "by": draw.choices([["x"], ["z", "y"], ["z"]], [5, 5, 1])[0],
            "cost": draw.choice([0, 0.5, 1, 2, 3, 7]),
            "gain": draw.choice([-2, -0.5, 0, 1, 1.5, 3]),
        }
        return some | ({"at": draw.randrange(10)} if draw.random() < 0.9 else {})

    def add(self, run, pairs):
        rows = {kind: [] for kind in self.kinds}
        for a, b in pairs:
            serial, values = next(self.serial), self.values()
            drawn = self.draw.choices(self.kinds, [8, 4, 1][: len(self.kinds)])[0]
            kind = self.kinds[serial] if serial < len(self.kinds) else drawn
            self.graph.add_edge(a, b, serial, kind=kind, **values)
            ends = [b, a] if f"<{kind}" in self.types else [a, b]
            rows[kind].append([*ends, values | {"serial": serial}])
        for kind, some in rows.items():
            run(
                "UNWIND $rows AS row MATCH (a:Node {key: row[0]}), (b:Node {key: row[1]}) "
                f"CREATE (a)-[r:{kind}]->(b) SET r = row[2]",
                rows=some,
            )

    def change(self, run, replaced=4):
        """Replaces some relationships, and changes the properties of others and of a node."""
        match = "UNWIND $rows AS row MATCH ()-[r:A|B|C {serial: row.serial}]->() "
        edges = self.draw.sample(list(self.graph.edges), replaced + 10)
        gone, rows = edges[:replaced], []
        self.graph.remove_edges_from(gone)
        run(match + "DELETE r", rows=[{"serial": edge[2]} for edge in gone])
        self.add(run, [self.draw.choice([edge[:2], self.some_nodes(2)]) for edge in gone])
        for edge in edges[replaced:]:
            values = self.values()
            self.graph.edges[edge].pop("at", None)
            self.graph.edges[edge].update(values)
            rows.append({"at": None, "serial": edge[2]} | values)
        run(match + "SET r += row", rows=rows)
        [key] = self.some_nodes(1)
        self.graph.nodes[key]["tenant"] = 0
        run("MATCH (n:Node {key: $key}) SET n.tenant = 0", key=key)

    def some_nodes(self, count):
        return self.draw.sample(sorted(self.graph), count)

    def labelled(self, label):
        return {key for key, node in self.graph.nodes.items() if node["label"] == label}

    def combinations(self, count, names=OPTIONS):
        return [self.draw.sample(names, self.draw.randint(2, 5)) for _ in range(count)]

    def repeat_draws(self, names):
        """Has `filtered` draw the same conditions as last time, so that Neo4j reuses its plans."""
        self.draw.seed(1)
        assert len(self.filtered(names)[1].edges) >= 10, "too little is left to test anything"
        self.draw.seed(1)

    def filtered(self, names):
        """Options with these names, and the graph that they leave.

        That graph has its stops in `graph["stops"]`, and two edges for a both-way relationship.
        """
        options, passes = self._on_edges(names)
        simple = {
            "node_where": {"tenant": {"gt": 0}},
            "avoid_labels": ["Barred", "Unused"],
            "stop_at": self.some_nodes(5),
            "stop_labels": "Valve",
            "include_self": True,
            "max_hops": self.draw.choice([0, 2, 3, 4]),
        }
        options |= {name: value for name, value in simple.items() if name in names}
        barred, stops = set(), set(options.get("stop_at", ()))
        if "avoid" in names:
            barred.update(self.some_nodes(2))
            options["avoid"] = [*barred, *options.get("avoid", ())]
        if "avoid_labels" in names:
            barred |= self.labelled("Barred")
        if "node_where" in names:
            barred |= {key for key, tenant in self.graph.nodes(data="tenant") if not tenant}
        if "stop_labels" in names:
            stops |= self.labelled("Valve")
        graph = nx.MultiDiGraph(stops=stops)
        graph.add_nodes_from(self.graph.nodes - barred)
        for a, b, serial, edge in self.edges():
            if a in graph and b in graph and passes(serial, edge):
                graph.add_edge(a, b, serial, **edge)
        return options, graph

    def edges(self):
        """Each edge that a path may follow, with `as_stored` false for a both-way one's return."""
        for a, b, serial, edge in self.graph.edges(keys=True, data=True):
            yield a, b, serial, edge | {"as_stored": True}
            if f"<{edge['kind']}>" in self.types and a != b:
                yield b, a, serial, edge | {"as_stored": False}

    def _on_edges(self, names):
        draw, options, tests, avoided = self.draw, {}, [], set()
        if "types" in names:
            options["types"] = draw.choice([["A"], "A", ["A", "B"], ["B"]])
            tests.append(lambda e: e["kind"] in options["types"])
        if "where" in names:
            options["where"], test = draw.choice(ON_EDGES)
            tests.append(test)
        if "where_by_type" in names:
            where, own = draw.choice(ON_EDGES)
            options["where_by_type"] = {"B": where}
            tests.append(lambda e: e["kind"] != "B" or own(e))
        if "avoid_edges" in names:
            edges = list(self.edges())
            options["avoid"] = [
                {"source": a, "target": b} | draw.choice([{}, {"type": edge["kind"]}])
                for a, b, _, edge in draw.sample(edges, 5)
            ]
            for a, b, serial, edge in edges:
                named = {"source": a, "target": b, "type": edge["kind"]}
                if any(each.items() <= named.items() for each in options["avoid"]):
                    avoided.add(serial)
        return options, lambda serial, edge: serial not in avoided and all(t(edge) for t in tests)
