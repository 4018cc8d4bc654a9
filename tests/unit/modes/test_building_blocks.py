"""Each part of the paper's algorithms, for its own promise."""

import networkx as nx
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components

import hopcut
from hopcut.graph import csr, generators
from hopcut.graph.condensation import condense
from hopcut.graph.matrices import to_graph, to_matrix
from hopcut.graph.product import closure_of, unite
from hopcut.graph.runner import Threads
from hopcut.graph.sizes import ball_sizes
from hopcut.modes.job import Job, write_out
from hopcut.modes.paper import large, peeling, three
from hopcut.modes.paper.decomposition import cover, decompose
from hopcut.modes.paper.hitting import hitting_set
from hopcut.modes.paper.layered import layered_graph
from oracle import deep_graph, hop_distances, matrix


@pytest.fixture(scope="module", params=[0, 0.2], ids=["acyclic", "cyclic"])
def case(request):
    adjacency = deep_graph(11, 1500, request.param, 3.5)
    return to_graph(adjacency), hop_distances(adjacency)


@pytest.fixture
def random():
    return np.random.default_rng(0)


def added_by(graph, pieces):
    return to_matrix(write_out(graph, pieces, Job(None, 0, 10**8, Threads())))


def test_components_match_scipy_and_are_in_topological_order(case):
    graph, _ = case
    component, members, dag = condense(graph)
    count, expected = connected_components(to_matrix(graph), connection="strong")
    assert members.nodes == count == len(set(zip(component, expected, strict=True)))
    assert (dag.sources() < dag.indices).all()


@pytest.mark.parametrize("error", [0.5, 0.2])
def test_size_estimates_are_within_their_error(case, error):
    graph, distances = case
    reachable = np.isfinite(distances)
    sizes = hopcut.estimate_sizes(to_matrix(graph), error)
    for estimated, true in zip(sizes, (reachable.sum(1), reachable.sum(0)), strict=False):
        assert (abs(estimated + 1 - true) <= error * true).mean() > 0.97
        assert (estimated + 1 != true).any(), "the graph is too small to be sampled"
        assert np.array_equal(estimated[true < 9 / error**2] + 1, true[true < 9 / error**2])
    assert sizes.closure == pytest.approx(reachable.sum() - graph.nodes, rel=error)


def test_ball_sizes_are_those_of_the_radius(case, random):
    graph, distances = case
    for estimated, axis in zip(
        ball_sizes(graph, graph.transposed(), 10, random, Threads()), (1, 0), strict=True
    ):
        ratio = estimated / (distances <= 10).sum(axis)
        assert ((ratio > 0.5) & (ratio < 2)).mean() > 0.98
        assert ratio.mean() == pytest.approx(1, abs=0.1)


@pytest.mark.parametrize(("radius", "threshold"), [(np.inf, 300), (25, 80)])
def test_the_hitting_set_hits_and_is_balanced(case, random, radius, threshold):
    graph, distances = case
    within = np.isfinite(distances) & (distances <= radius)
    degrees = within.sum(0) + within.sum(1)
    chosen = hitting_set(degrees, threshold, random)
    assert len(chosen) < graph.nodes / 4
    for sets in (within, within.T):
        big = sets[sets.sum(1) >= threshold]
        assert len(big) and big[:, chosen].any(axis=1).all()
    assert degrees[chosen].sum() <= 2 * np.log(graph.nodes) * degrees.sum() / threshold


def test_tc_large_deg_takes_all_large_nodes_and_their_predecessors(case, random):
    graph, distances = case
    reachable = np.isfinite(distances)
    taken = peeling.tc_large_deg(
        graph.transposed(), reachable.sum(0) + reachable.sum(1), 400, random
    )
    assert taken[reachable.sum(1) >= 400].all() and not taken.all()
    assert not reachable[~taken][:, taken].any()


def test_shortcut_2_len_paths_is_the_boolean_product(case):
    graph, _ = case
    some = np.flatnonzero(np.arange(graph.nodes) % 5).astype(np.int32)
    dense = to_matrix(graph).toarray()
    closed = np.isfinite(hop_distances(dense[np.ix_(some, some)]))
    expected = np.zeros_like(dense)
    expected[some] = closed.astype(np.float32) @ dense[some].astype(np.float32) > 0
    piece = three.shortcut_2_len_paths(graph, closure_of(graph, some), np.arange(graph.nodes))
    assert np.array_equal(
        added_by(graph, [piece]).toarray(), expected & ~dense & ~np.eye(graph.nodes, dtype=bool)
    )


def test_a_reversed_piece_is_the_transpose(case):
    graph, _ = case
    back = graph.transposed()
    assert (
        added_by(back, [closure_of(graph).reversed()]) != added_by(graph, [closure_of(graph)]).T
    ).nnz == 0


def test_counts_beyond_2_to_the_31_do_not_overflow():
    line = generators.path(70_000)
    lengths = unite([closure_of(line)], csr.empty(line.nodes)).row_lengths(
        np.arange(line.nodes), Threads()
    )
    assert lengths.sum() == 70_000 * 69_999 // 2 > 2**31


@pytest.fixture(scope="module")
def torus():
    return to_graph(nx.to_scipy_sparse_array(nx.grid_2d_graph(400, 3, periodic=True)))


@pytest.mark.parametrize("diameter", [0, 10, 120])
def test_clusters_have_their_diameter(torus, random, diameter):
    kept = decompose(torus, diameter, random)
    _, cluster = connected_components(to_matrix(kept), connection="strong")
    assert hop_distances(to_matrix(torus))[cluster[:, None] == cluster].max() <= diameter
    assert (torus.positions(kept.sources(), kept.indices) >= 0).all()


def test_wider_clusters_cut_fewer_edges(torus, random):
    narrow, wide = (1 - decompose(torus, d, random).edges / torus.edges for d in (20, 190))
    assert 0 < wide < narrow / 1.5


@pytest.mark.parametrize(("nodes", "hops"), [(3000, 2), (20_000, 8), (60_000, 16)])
def test_each_graph_of_the_cover_keeps_most_paths_of_a_long_cycle(nodes, hops, random):
    each = np.arange(nodes)
    ring = csr.from_pairs(nodes, each, (each + 1) % nodes)
    parts = list(cover(ring, hops, 3, random))
    assert len(parts) == 3
    for part in parts:
        whole = np.convolve(np.tile(part.degrees(), 2), np.ones(hops), "valid")[:nodes] == hops
        assert 0.5 <= whole.mean() < 1


@pytest.mark.parametrize("hops", [3, 6, 24])
def test_naive_shortcut_has_its_bound(case, hops):
    graph, distances = case
    joined = hop_distances(to_matrix(graph) + added_by(graph, large.naive_shortcut(graph, hops)))
    assert np.array_equal(np.isfinite(joined), np.isfinite(distances))
    assert joined[np.isfinite(joined)].max() <= hops


@pytest.mark.parametrize("at_once", [True, False])
def test_shortcut_large_deg_shortens_the_way_into_large_nodes(case, random, at_once):
    graph, distances = case
    pieces, done = large.shortcut_large_deg(
        graph, 60, 90, at_once, large.Phase(20, 5, random, Threads())
    )
    assert done[(distances <= 40).sum(1) >= 90].all() and done.any()
    joined = hop_distances(to_matrix(graph) + added_by(graph, pieces))
    assert joined[(distances <= 20) & done].max() <= 5


def test_a_phase_halves_distances_of_d(case, random):
    graph, distances = case
    pieces = large.halving_phase(graph, large.Phase(40, 5, random, Threads()))
    assert hop_distances(to_matrix(graph) + added_by(graph, pieces))[distances == 40].max() <= 20


def test_the_layered_graph_copies_each_edge_between_neighbouring_layers():
    adjacency = to_matrix(to_graph(deep_graph(0, 30)))
    expected = sparse.kron(sparse.eye_array(6, k=1), adjacency).toarray() > 0
    assert np.array_equal(to_matrix(layered_graph(to_graph(adjacency), 6)).toarray(), expected)


def test_the_verifier_agrees_with_the_oracle_on_the_exact_bound(case):
    graph, distances = case
    some = to_matrix(graph) @ to_matrix(graph)
    joined = hop_distances(to_matrix(graph) + some)
    diameter = int(joined[np.isfinite(distances)].max())
    assert hopcut.verify(to_matrix(graph), some, diameter)
    found = hopcut.verify(to_matrix(graph), some, diameter - 1)
    assert not found and joined[found.counterexample] == diameter


def test_the_verifier_finds_a_false_pair():
    found = hopcut.verify(sparse.eye_array(900, k=1), matrix(900, [(3, 800), (700, 699)]), 900)
    assert found.counterexample == (700, 699) and "not reachable" in found.problem
