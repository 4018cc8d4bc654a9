"""Plain answers to compare with, from SciPy's and NetworkX's own searches."""

import networkx as nx
import numpy as np
from hypothesis import strategies as st
from scipy import sparse
from scipy.sparse.csgraph import shortest_path


def matrix(nodes, pairs):
    rows, columns = np.array(list(pairs), int).reshape(-1, 2).T
    return sparse.coo_array((np.ones(len(rows)), (rows, columns)), shape=(nodes, nodes))


def hop_distances(adjacency):
    return shortest_path(sparse.csr_matrix(adjacency, dtype=float), unweighted=True)


def within(adjacency, hops):
    """By squaring, which is faster than searching once a graph is nearly its own closure."""
    step = (adjacency.toarray() != 0) | np.eye(adjacency.shape[0], dtype=bool)
    if hops == 1:
        return step
    half = within(adjacency, hops // 2).astype(np.float32)
    return ((half @ half > 0).astype(np.float32) @ step if hops % 2 else half @ half) > 0


def assert_shortcut(adjacency, shortcut):
    reachable = np.isfinite(hop_distances(adjacency))
    added = shortcut.edges.toarray()
    assert not (added & ~reachable).any(), "a shortcut is not a true pair"
    assert not added.diagonal().any()
    assert np.array_equal(within(adjacency + shortcut.edges, shortcut.hops), reachable)
    sources, targets = np.indices(reachable.shape)
    assert np.array_equal(shortcut.reaches(sources, targets), reachable)


def deep_pairs(random, nodes, back=0.1, degree=1.6):
    """Short steps make long paths, and steps back make cycles, loops and repeats."""
    sources = random.integers(nodes, size=int(nodes * degree))
    steps = random.geometric(0.3, len(sources)) * np.where(
        random.random(len(sources)) < back, -1, 1
    )
    targets = np.clip(sources + steps, 0, nodes - 1)
    names = random.permutation(nodes)
    return list(zip(names[sources].tolist(), names[targets].tolist(), strict=True))


def deep_graph(seed, nodes, back=0.1, degree=1.6):
    return matrix(nodes, deep_pairs(np.random.default_rng(seed), nodes, back, degree))


@st.composite
def graphs(draw):
    nodes = draw(st.integers(1, 70))
    if draw(st.booleans()):
        node = st.integers(0, nodes - 1)
        return matrix(nodes, draw(st.lists(st.tuples(node, node), max_size=90)))
    return deep_graph(draw(st.integers(0, 10**6)), nodes, draw(st.sampled_from([0, 0.1, 0.4])), 2.2)


def relatives(graph, starts, max_hops=None, avoid=()):
    graph = nx.restricted_view(graph, avoid, [])
    return {
        node
        for start in starts
        if start in graph
        for node in nx.single_source_shortest_path_length(graph, start, max_hops)
        if node != start
    }


def common_ancestors(graph, nodes, lowest):
    common = set.intersection(*(nx.ancestors(graph, node) for node in nodes))
    if not lowest:
        return common
    return {
        a
        for a in common
        if all(nx.has_path(graph, b, a) for b in nx.descendants(graph, a) & common)
    }


def assert_all_pairs(index, graph):
    """Through `reaches` and through `pairs`, for every two nodes of `graph`."""
    nodes = sorted(graph)
    expected = {(a, b) for a in nodes for b in nx.descendants(graph, a) | {a}}
    tested = index.reaches_each([(a, b) for a in nodes for b in nodes]).to_pylist()
    assert {(row["source"], row["target"]) for row in tested if row["reaches"]} == expected
    assert not any(row["error"] for row in tested)
    listed = [tuple(row.values()) for row in index.pairs(nodes, nodes).to_pylist()]
    assert sorted(listed) == sorted(expected)


def chain(length, prefix="n"):
    return [(f"{prefix}{at}", f"{prefix}{at + 1}") for at in range(length)]
