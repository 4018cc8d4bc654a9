"""The index in the client's memory, against NetworkX."""

import itertools
from datetime import UTC, datetime

import networkx as nx
import numpy as np
import pytest

import hopcut
from oracle import deep_pairs, relatives
from path_answers import assert_path_questions
from scope_answers import ENDS, assert_scope_questions
from worlds import SNAPSHOT_OPTIONS, WEIGHTS, World

pytestmark = pytest.mark.same_schema


@pytest.mark.parametrize(
    ("mode", "hops", "store"),
    [
        ("hub", 2, "relationships"),
        ("hub", 2, "packed"),
        ("peel", 4, "packed"),
        pytest.param("peel", 4, "relationships", marks=pytest.mark.thorough),
        pytest.param("hub", 4, "relationships", marks=pytest.mark.thorough),
        pytest.param("hub", 4, "packed", marks=pytest.mark.thorough),
    ],
)
def test_it_answers_for_its_own_time_with_no_database(server, store, mode, hops):
    graph = nx.DiGraph(deep_pairs(np.random.default_rng(hops), 50, 0.1, 2))
    graph.add_nodes_from([3, 99])
    with hopcut.connect(server.uri, password=server.password) as db:
        db.load(graph)
        index = db.build("q", "LINK", mode=mode, hops=hops, store=store)
        started, fresh = datetime.now(UTC), index.snapshot()
        assert started <= fresh.taken_at <= datetime.now(UTC) and not fresh.has_changed()
        changed = graph.copy()
        changed.add_edge(99, 3)
        server.add(99, 3)
        stale = index.snapshot()
        assert fresh.has_changed() and not stale.has_changed()
        index.drop()
        assert stale.has_changed()
    pairs = list(itertools.product(graph, graph))
    for snapshot, expected in ((fresh, graph), (stale, changed)):
        answers = snapshot.reaches_each(pairs)["reaches"].to_pylist()
        assert answers == [nx.has_path(expected, *pair) for pair in pairs]
        assert snapshot.reaches("99", 3) == (expected is changed)
        for starts in ([3], [99], sorted(graph)[::7]):
            assert snapshot.descendants(starts) == relatives(expected, starts)
            assert snapshot.ancestors(starts) == relatives(expected.reverse(), starts)
    with pytest.raises(hopcut.NotFoundError, match="Unknown key 100"):
        fresh.reaches(3, 100)
    rows = fresh.reaches_each([(3, 3), (3, 100), (None, 3)]).to_pydict()
    assert rows["reaches"] == [True, None, None] and "100" in rows["error"][1]


def test_it_answers_every_question(server):
    world = World(server.run, 3, ["A", "<B", "<C>"], nodes=14, back=0)
    snapshot = server.db.build("q", world.types, "Node", track=WEIGHTS).snapshot()
    for names in ([], ["types", "avoid_edges"], *world.combinations(2, SNAPSHOT_OPTIONS)):
        assert_path_questions(snapshot, world, names)
        for ends in ENDS:
            assert_scope_questions(snapshot, world, names, ends)


def test_it_says_what_it_lacks(jar):
    jar.db.load({"source": ["a"], "target": ["b"], "cost": [1]})
    snapshot = jar.db.build("q", "LINK").snapshot()
    for question, options, message in (
        (snapshot.edges, {"where": {"cost": 1}}, "does not hold the properties of relationships"),
        (snapshot.levels, {"node_where": {"key": "a"}}, "does not hold the properties of nodes"),
        (snapshot.roll_up, {"weight": "cost"}, r"track=\['cost'\]"),
        (snapshot.draw, {"caption": "name"}, "the option caption"),
        (snapshot.draw, {"shortcuts": True}, "the stored shortcuts"),
        (snapshot.cycles, {"timeout": 1}, "no timeout"),
    ):
        with pytest.raises(hopcut.UsageError, match=message):
            question(**options)
