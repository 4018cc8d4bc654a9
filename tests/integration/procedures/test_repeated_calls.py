"""Calls that share an end are answered from one search, and stay right as the graph changes."""

import networkx as nx
import numpy as np
import pytest

from oracle import deep_pairs

pytestmark = pytest.mark.same_schema

ROWS = """
MATCH (end:Node {key: $end}) MATCH (n:Node) UNWIND range(1, 6) AS again
CALL (n, end) { OPTIONAL CALL hopcut.path('g', n, end, $options) YIELD path RETURN path }
WITH n, end, path, nodes(path) AS passed
RETURN DISTINCT n.key,
  hopcut.reaches('g', n, end, $options), hopcut.distance('g', end, n, $options),
  hopcut.countDescendants('g', n, $options), hopcut.countAncestors('g', n, $options), length(path),
  path IS NULL OR passed[0] = n AND passed = [r IN relationships(path) | startNode(r)] + [end]
"""
CUT = "MATCH (:Node {key: $a})-[r:LINK]->(:Node {key: $b}) DELETE r"


def assert_rows(run, graph, end, hops=None):
    ahead = {node: nx.single_source_shortest_path_length(graph, node, hops) for node in graph}
    assert {tuple(row) for row in run(ROWS, end=end, options={"maxHops": hops})} == {
        (
            node,
            end in own,
            ahead[end].get(node),
            len(own) - 1,
            sum(node in other for other in ahead.values()) - 1,
            own.get(end),
            True,
        )
        for node, own in ahead.items()
    }


@pytest.mark.every_release
def test_answers_follow_commits_and_the_callers_own_writes(any_jar):
    graph = nx.DiGraph(deep_pairs(np.random.default_rng(1), 80, 0.03, 2))
    any_jar.db.load(list(graph.edges))
    any_jar.db.build("g", "LINK", hops=4)
    end = max(graph, key=lambda n: min(len(nx.ancestors(graph, n)), len(nx.descendants(graph, n))))
    with any_jar.db.driver.session() as session, session.begin_transaction() as tx:
        for write in (any_jar.run, tx.run):
            assert_rows(tx.run, graph, end)
            a, b = next(iter(graph.in_edges(end) if write == tx.run else graph.out_edges(end)))
            list(write(CUT, a=a, b=b))
            graph.remove_edge(a, b)
        assert_rows(tx.run, graph, end)
        assert_rows(tx.run, graph, end, hops=5)


def test_counts_by_label_follow_a_label_that_the_index_knows_nothing_of(jar):
    jar.db.load([(n, n + 1) for n in range(300)])
    jar.db.build("g", "LINK", store="packed")
    total = "MATCH (n:Node) RETURN sum(hopcut.countDescendants('g', n, {labels: ['Marked']}))"
    with jar.db.driver.session() as session, session.begin_transaction() as tx:
        for write, key, expected in ((jar.run, 300, 300), (jar.run, 200, 500), (tx.run, 50, 550)):
            list(write("MATCH (n:Node {key: $key}) SET n:Marked", key=key))
            assert tx.run(total).single()[0] == expected


def test_a_node_that_is_not_stored_reaches_nothing_however_often_it_is_asked(jar):
    jar.db.load([(n, n + 1) for n in range(300)])
    jar.db.build("g", "LINK", store="packed")
    query = (
        "CALL db.schema.visualization() YIELD nodes UNWIND nodes AS virtual "
        "MATCH (n:Node) RETURN collect(DISTINCT hopcut.reaches('g', n, virtual))"
    )
    assert jar.value(query) == [False]


def test_a_search_is_kept_and_charged_only_when_calls_share_an_end(jar):
    jar.db.load([(n, n + 1) for n in range(20_000)])
    jar.db.build("g", "LINK", hops=16, store="packed")
    held = (
        "SHOW TRANSACTIONS YIELD estimatedUsedHeapMemory AS bytes, metaData "
        "WHERE metaData.watched RETURN bytes"
    )
    ask = (
        "UNWIND range(0, 7) AS last UNWIND range(0, 199) AS i "
        "MATCH (a:Node {key: 200 * last + i}), (b:Node {key: 20000 - last - i * $step}) "
        "CALL hopcut.path('g', a, b) YIELD path RETURN count(path)"
    )
    with jar.db.driver.session() as session:
        tx = session.begin_transaction(metadata={"watched": True})
        assert tx.run(ask, step=8).single()[0] == 1600
        before = jar.value(held)
        assert tx.run(ask, step=0).single()[0] == 1600
        # Eight trees of 20,000 paths, counted in steps of 2 MB.
        assert jar.value(held) - before > 4_000_000
        tx.rollback()
