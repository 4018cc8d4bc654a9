"""The in-memory API: input forms, hub labels, searches and estimates."""

import itertools

import numpy as np
import pytest
from scipy import sparse

import hopcut
from hopcut.graph import generators, search
from hopcut.graph.matrices import to_matrix
from hopcut.modes.hub import batches, labels
from oracle import assert_shortcut, deep_graph, hop_distances, matrix

LINE = sparse.eye_array(20, k=1)


@pytest.mark.parametrize("form", ["csr", "csc", "coo", "lil", "dok", "dia", "bsr"])
@pytest.mark.parametrize("kind", [sparse.coo_array, sparse.coo_matrix])
def test_any_sparse_format(form, kind):
    assert hopcut.construct(kind(LINE).asformat(form), "closure").edges.nnz == 171


@pytest.mark.parametrize("index_type", [np.int32, np.int64])
def test_zeros_are_no_edges_and_repeats_are_one(index_type):
    indices, indptr = np.array([1, 1, 2, 3], index_type), np.array([0, 2, 3, 4, 4], index_type)
    given = sparse.csr_array((np.array([128, 128, 7, 0], np.uint8), indices, indptr), shape=(4, 4))
    assert np.argwhere(hopcut.construct(given, "closure").edges.toarray()).tolist() == [[0, 2]]
    assert given.nnz == 4, "the caller's matrix was changed"


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"adjacency": sparse.csr_array((2, 3))}, "must be square"),
        ({"adjacency": np.eye(2)}, "SciPy sparse"),
        ({"mode": "pele"}, "Did you mean 'peel'"),
        ({"mode": "peel", "hops": 3}, "bounds from 4.*'three'"),
        ({"mode": "closure", "hops": 2}, "only 1"),
        ({"mode": "large", "hops": 5}, "bounds from 6"),
        ({"hops": 1}, "'closure'"),
        ({"hops": 2.5}, "whole number"),
        ({"seed": -1}, "seed"),
        ({"threads": 0}, "threads"),
    ],
)
def test_bad_arguments(arguments, message):
    with pytest.raises(hopcut.UsageError, match=message):
        hopcut.construct(**{"adjacency": LINE} | arguments)


@pytest.mark.parametrize(
    ("sources", "targets", "message"),
    [
        ([20], [0], "numbered 0 to 19"),
        ([0], [-1], "holds -1"),
        ([0.5], [1], "node numbers"),
        ([0, 1], [1, 2, 3], "pair up"),
    ],
)
def test_bad_pairs(sources, targets, message):
    with pytest.raises(hopcut.UsageError, match=message):
        hopcut.construct(LINE).reaches(sources, targets)


def test_pairs_broadcast_and_may_be_none():
    shortcut = hopcut.construct(LINE)
    assert shortcut.reaches(5, [4, 5, 6]).tolist() == [False, True, True]
    assert shortcut.reaches([], []).shape == (0,)


@pytest.mark.parametrize("threads", [1, 3])
def test_the_parallel_search_takes_at_most_the_bound_in_rounds(monkeypatch, threads):
    monkeypatch.setattr(search, "EDGES_WORTH_SHARING", 0)
    adjacency = deep_graph(0, 900, 0.1, 3)
    shortcut = hopcut.construct(adjacency, "peel", 6)
    distances = hop_distances(adjacency + shortcut.edges)
    for source in range(0, 900, 50):
        nodes, rounds = shortcut.search(source, threads=threads)
        assert np.array_equal(nodes, np.flatnonzero(np.isfinite(distances[source])))
        assert rounds == distances[source, nodes].max() <= 6


@pytest.mark.parametrize("hops", [2, 4, 8])
def test_a_shallow_graph_gets_no_shortcuts(hops):
    assert hopcut.construct(sparse.eye_array(hops + 1, k=1), hops=hops).edges.nnz == 0
    assert hopcut.construct(sparse.eye_array(hops + 2, k=1), hops=hops).edges.nnz > 0


@pytest.mark.parametrize("hops", [2, 4, 16])
def test_a_giant_cycle_does_not_multiply_the_labels(hops):
    ring = [(node, (node + 1) % 5000) for node in range(5000)]
    around = [(node, node + 1) for node in range(5000, 6999)] + [(5999, 0), (2500, 6000)]
    without = hopcut.construct(sparse.eye_array(2000, k=1), hops=hops).edges.nnz
    assert (
        hopcut.construct(matrix(7000, ring + around), hops=hops).edges.nnz
        < 2 * 5000 + 1.2 * without
    )


@pytest.mark.parametrize("hops", [2, 4])
def test_a_star_with_long_rays_stays_linear(hops):
    rays = np.arange(1, 4001).reshape(-1, 4)
    pairs = [pair for ray in rays.tolist() for pair in itertools.pairwise(ray)]
    pairs += [(end, 0) for end in rays[:500, -1]] + [(0, start) for start in rays[500:, 0]]
    assert hopcut.construct(matrix(4001, pairs), hops=hops).edges.nnz < 3 * 4001


def test_labels_of_crowded_roots_are_exactly_the_needed_ones():
    graph = generators.ontology(20_000)
    built = hopcut.construct(to_matrix(graph), hops=2)._built
    up, down = built.layers["up"], built.layers["down"].transposed()
    assert down.degrees().max() > 5 * labels.WORTH_BISECTING
    assert hopcut.verify(to_matrix(graph), to_matrix(up.union(built.layers["down"])), 2).ok
    up, down = to_matrix(up), to_matrix(built.layers["down"])
    assert (up @ down).multiply(up + down).nnz == 0


def test_a_path_takes_n_log_n_labels():
    assert hopcut.construct(sparse.eye_array(2**15, k=1)).edges.nnz < 1.5 * 15 * 2**15


def test_a_small_edit_changes_few_labels():
    graph = generators.history(40_000)
    keep = np.ones(graph.edges, bool)
    keep[np.random.default_rng(0).choice(graph.edges, 3)] = False
    before, after = (hopcut.construct(to_matrix(g)).edges for g in (graph, graph.filtered(keep)))
    assert 0 < (before != after).nnz < 0.02 * before.nnz


@pytest.mark.parametrize("budget", [10**6, 6000, 2000, 150, 0])
def test_without_a_bound_the_smallest_that_fits_is_taken(budget):
    line = sparse.eye_array(1000, k=1)
    shortcut = hopcut.construct(line, max_shortcuts=budget)
    assert shortcut.edges.nnz <= budget
    assert shortcut.hops == 2 or hopcut.construct(line, hops=shortcut.hops - 2).edges.nnz > budget
    assert_shortcut(line, shortcut)


def test_exploding_labels_stop_at_the_budget_and_name_a_bound():
    dense = to_matrix(generators.layered(7, 20_000, 6))
    with pytest.raises(hopcut.BudgetError, match=r"needs about [\d,]+ .*--hops 6"):
        hopcut.construct(dense, hops=2, max_shortcuts=100_000)


@pytest.mark.parametrize("parts", [1, 6], ids=["one component", "many components"])
@pytest.mark.parametrize("hops", [2, 6])
def test_labels_shared_out_between_workers_are_the_same(monkeypatch, parts, hops):
    adjacency = sparse.block_diag(
        [to_matrix(generators.history(6000 // parts, n)) for n in range(parts)]
    )
    alone = hopcut.construct(adjacency, hops=hops, threads=1).edges
    monkeypatch.setattr(batches, "EDGES_WORTH_SHARING", 0)
    calls, original = [], batches._label_batch
    monkeypatch.setattr(batches, "_label_batch", lambda *a: calls.append(1) or original(*a))
    assert (hopcut.construct(adjacency, hops=hops, threads=4).edges != alone).nnz == 0
    assert len(calls) == 4


def test_estimates_match_what_is_built():
    adjacency = to_matrix(generators.history(3000))
    estimate = hopcut.estimate(adjacency)
    assert {option.mode for option in estimate.options} == {
        "hub",
        "closure",
        "three",
        "peel",
        "log",
        "layered",
        "large",
    }
    for option in estimate.options:
        real = hopcut.construct(adjacency, option.mode, option.hops).edges.nnz
        low, high = {
            "exactly": (1, 1),
            "about": (0.9, 1.1),
            "at least": (0.9, np.inf),
            "at most": (0, 1.1),
        }[option.accuracy]
        assert low * option.shortcuts <= real <= high * max(option.shortcuts, 1e-9), option
    assert (estimate.recommended.mode, estimate.recommended.hops) == ("hub", 2)


def test_labels_beyond_the_budget_are_estimated_from_a_sample():
    adjacency = to_matrix(generators.history(300_000))
    [option] = hopcut.estimate(adjacency, "hub", 2, max_shortcuts=10**6).options
    assert (option.accuracy, option.fits) == ("about", False)
    assert option.shortcuts == pytest.approx(hopcut.construct(adjacency).edges.nnz, rel=0.15)


def test_no_index_is_recommended_for_a_shallow_tree():
    estimate = hopcut.estimate(to_matrix(generators.ontology(2000)), "hub")
    assert estimate.recommended is None and "about as fast" in estimate.advice


def test_the_estimate_describes_the_graph():
    estimate = hopcut.estimate(matrix(5, [(0, 1), (1, 2), (2, 1), (2, 3)]), "closure")
    facts = (
        estimate.nodes,
        estimate.edges,
        estimate.cycles,
        estimate.largest_cycle,
        estimate.depth,
        estimate.closure,
    )
    assert facts == (5, 4, 1, 2, 2, 7)
