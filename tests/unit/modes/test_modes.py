"""Every construction against breadth-first search."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import sparse

import hopcut
from hopcut.graph import generators
from hopcut.graph.matrices import to_graph, to_matrix
from hopcut.graph.runner import Threads
from hopcut.modes.paper import large
from hopcut.offline.verification import check
from oracle import assert_shortcut, deep_graph, graphs, hop_distances, matrix

BOUNDS = [
    *(("hub", hops) for hops in (2, 4, 6, 10)),
    ("closure", 1),
    ("three", 3),
    *(("peel", hops) for hops in (4, 6, 8)),
    ("log", None),
    *(("layered", hops) for hops in (4, 6)),
    *(("large", hops) for hops in (6, 13)),
]
every_mode = pytest.mark.parametrize(("mode", "hops"), BOUNDS)


@every_mode
@settings(max_examples=60)
@given(adjacency=graphs(), seed=st.integers(0, 100))
def test_small_graphs(mode, hops, adjacency, seed):
    shortcut = hopcut.construct(adjacency, mode, hops, seed)
    assert hops in (None, shortcut.hops)
    assert_shortcut(adjacency, shortcut)


@every_mode
@pytest.mark.parametrize("back", [0, 0.15])
def test_graphs_large_enough_to_be_sampled(mode, hops, back):
    adjacency = sparse.block_diag([deep_graph(1, 800, back, 3), deep_graph(2, 500, back, 1.3)])
    assert_shortcut(adjacency, hopcut.construct(adjacency, mode, hops))


@every_mode
@pytest.mark.parametrize("nodes", [0, 1, 5])
def test_no_edges(mode, hops, nodes):
    assert hopcut.construct(sparse.csr_array((nodes, nodes)), mode, hops).edges.nnz == 0


@every_mode
def test_one_long_cycle(mode, hops):
    ring = matrix(300, [(node, (node + 1) % 300) for node in range(300)])
    assert_shortcut(ring, hopcut.construct(ring, mode, hops))


@every_mode
def test_one_seed_gives_one_result_on_any_number_of_threads(mode, hops):
    adjacency = deep_graph(3, 2500, 0.05, 1.7)
    one, four = (hopcut.construct(adjacency, mode, hops, 7, threads=n).edges for n in (1, 4))
    assert one.nnz and (one != four).nnz == 0


@pytest.mark.parametrize(
    ("mode", "hops"), [("three", 3), ("peel", 4), ("log", None), ("large", 32)]
)
def test_the_paper_modes_store_less_than_the_closure(mode, hops):
    tree = to_matrix(generators.history(4000))
    closure = hopcut.construct(tree, "closure").edges.nnz
    assert 0 < hopcut.construct(tree, mode, hops).edges.nnz < closure


def test_closure_is_exactly_what_the_graph_lacks():
    adjacency = deep_graph(4, 700)
    distances = hop_distances(adjacency)
    expected = np.isfinite(distances) & (distances > 1)
    assert np.array_equal(hopcut.construct(adjacency, "closure").edges.toarray(), expected)


def test_layered_stops_as_soon_as_the_bound_holds():
    rounds = [
        hopcut.construct(sparse.eye_array(n, k=1), "layered", 4).details["rounds"]
        for n in (5, 6, 400)
    ]
    assert rounds[:2] == [0, 1] and 1 < rounds[2] < 10


@every_mode
@settings(max_examples=30)
@given(adjacency=graphs(), seed=st.integers(0, 100))
def test_pruned_small_graphs(mode, hops, adjacency, seed):
    whole, pruned = (hopcut.construct(adjacency, mode, hops, seed, prune=p) for p in (False, True))
    assert pruned.hops == whole.hops and pruned._built.size <= whole._built.size
    assert mode == "hub" or (pruned.edges > whole.edges).nnz == 0
    assert_shortcut(adjacency, pruned)
    assert check(to_graph(adjacency), pruned._built, Threads(1), pruned=True)


@pytest.mark.parametrize(("mode", "hops"), [("hub", 8), ("peel", 4), ("three", 3), ("large", 40)])
@pytest.mark.parametrize("back", [0, 0.1])
def test_pruning_pays_and_the_budget_is_for_what_is_kept(mode, hops, back):
    adjacency = deep_graph(4, 1500, back, 3)
    one = hopcut.construct(adjacency, mode, hops, threads=1, prune=True)
    size = one._built.size
    assert 0 < size < 0.8 * hopcut.construct(adjacency, mode, hops)._built.size
    assert_shortcut(adjacency, one)
    assert check(to_graph(adjacency), one._built, Threads(1), pruned=True)
    four = hopcut.construct(adjacency, mode, hops, max_shortcuts=size, threads=4, prune=True)
    assert (one.edges != four.edges).nnz == 0
    assert hopcut.estimate(adjacency, mode, hops, prune=True).options[0].shortcuts == size
    with pytest.raises(hopcut.BudgetError):
        hopcut.construct(adjacency, mode, hops, max_shortcuts=size - 1, prune=True)


@settings(max_examples=40)
@given(adjacency=graphs(), seed=st.integers(0, 100))
def test_log_reports_the_bound_that_holds(adjacency, seed):
    shortcut = hopcut.construct(adjacency, "log", seed=seed)
    hops = hop_distances(adjacency + shortcut.edges)
    assert shortcut.hops == max(1, hops[np.isfinite(hops)].max())


@pytest.mark.parametrize("hops", [16, 64])
def test_on_a_long_path_the_phases_of_large_do_the_work(hops):
    line = sparse.eye_array(1500, k=1)
    shortcut = hopcut.construct(line, "large", hops)
    far_pairs = sum(range(1500 - hops))
    assert shortcut.details["phases"] > 0 and shortcut.details["repaired"] < far_pairs / 50
    assert shortcut.edges.nnz < far_pairs / 3
    assert_shortcut(line, shortcut)


def test_large_joins_a_few_far_pairs_directly():
    shortcut = hopcut.construct(sparse.eye_array(20, k=1), "large", 16)
    assert shortcut.details == {"phases": 0, "repaired": 6} and shortcut.edges.nnz == 6


@pytest.mark.parametrize("nodes", [12, 100, 1000, 5000])
@pytest.mark.parametrize("seed", range(3))
def test_large_needs_few_shortcuts_on_any_cycle(nodes, seed):
    names = np.random.default_rng(seed).permutation(nodes)
    ring = matrix(nodes, zip(names, np.roll(names, 1), strict=True))
    shortcut = hopcut.construct(ring, "large", 8, seed)
    assert shortcut.edges.nnz <= 2 * nodes and hopcut.verify(ring, shortcut.edges, 8)


def test_large_repairs_what_its_phases_miss(monkeypatch):
    monkeypatch.setattr(large, "halving_phase", lambda graph, phase: [])
    line = sparse.eye_array(40, k=1)
    shortcut = hopcut.construct(line, "large", 6)
    assert shortcut.details["repaired"] == sum(range(40 - 6))
    assert_shortcut(line, shortcut)


@pytest.mark.parametrize(
    ("mode", "asked", "met"), [("hub", 3, 2), ("peel", 7, 6), ("layered", 5, 4)]
)
def test_an_odd_bound_is_met_with_the_even_one_below(mode, asked, met):
    assert hopcut.construct(sparse.eye_array(30, k=1), mode, asked).hops == met


@pytest.mark.parametrize("mode", ["hub", "peel", "layered", "large"])
def test_a_bound_beyond_the_graph_is_quick(mode):
    line = sparse.eye_array(50, k=1)
    assert_shortcut(line, hopcut.construct(line, mode, 10**9))


@pytest.mark.parametrize("mode", ["closure", "three", "peel", "log", "large"])
def test_a_result_over_the_budget_is_refused_with_a_way_out(mode):
    with pytest.raises(
        hopcut.BudgetError, match=r"needs about [\d,]{10,} shortcuts.*'hub' at 2 hops fits"
    ):
        hopcut.construct(sparse.eye_array(100_000, k=1), mode)


def test_the_budget_is_exact():
    line = sparse.eye_array(100, k=1)
    size = 99 * 100 // 2 - 99
    assert hopcut.construct(line, "closure", max_shortcuts=size).edges.nnz == size
    with pytest.raises(hopcut.BudgetError, match=f"{size:,}"):
        hopcut.construct(line, "closure", max_shortcuts=size - 1)


def test_a_layered_graph_beyond_the_memory_is_refused():
    with pytest.raises(hopcut.BudgetError, match="GB are free"):
        hopcut.construct(sparse.eye_array(400_000, k=1), "layered", 20_000)


@pytest.mark.thorough
@pytest.mark.parametrize("name", ["hpo", "arxiv"])
@every_mode
def test_real_graphs(data_folder, name, mode, hops):
    from benchmarks.graphs import read

    if mode == "layered" and name == "arxiv":
        pytest.skip("the benchmark of the paper's modes covers it")
    adjacency = to_matrix(read(data_folder, name))
    shortcut = hopcut.construct(adjacency, mode, hops)
    assert hopcut.verify(adjacency, shortcut.edges, shortcut.hops)
