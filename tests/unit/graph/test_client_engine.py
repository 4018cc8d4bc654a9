"""The client engine against NetworkX, with no server."""

import networkx as nx
import numpy as np
import pytest

import hopcut
from hopcut.api.snapshot import MemoryAnswerer
from hopcut.graph import closure, generators
from hopcut.graph.dominators import dominators
from hopcut.graph.multigraph import Multigraph
from hopcut.progress import SILENT
from hopcut.store.asking.fetched import FetchedGraph, HeldFacts
from hopcut.store.definition import Definition
from hopcut.store.keys import Keys
from hopcut.store.naming import Naming
from oracle import deep_pairs
from path_answers import assert_path_questions
from scope_answers import ENDS, assert_scope_questions
from worlds import SNAPSHOT_OPTIONS, WEIGHTS, World

SHAPES = {
    "acyclic": {"back": 0},
    "cyclic": {"back": 0.12},
    "both ways": {"back": 0.03, "types": ("A", "<B", "<C>")},
}


def in_memory(world):
    """The questions of a snapshot, where each id is the node's key or the edge's serial number."""
    tails, heads, serials, edges = zip(*world.edges(), strict=True)
    fetched = FetchedGraph(
        np.arange(len(world.graph)),
        Multigraph(len(world.graph), np.array(tails), np.array(heads)),
        np.array(serials),
        np.array([edge["as_stored"] for edge in edges]),
        np.array([world.kinds.index(edge["kind"]) for edge in edges]),
        world.kinds,
    )
    weighed, firsts = np.unique(serials, return_index=True)
    facts = HeldFacts(
        {key: key for key in world.graph},
        {label: sorted(world.labelled(label)) for label in ("Kept", "Barred", "Valve")},
        weighed,
        {name: np.array([edges[at].get(name, np.nan) for at in firsts]) for name in WEIGHTS},
    )
    keys = Keys(None, Definition(tuple(world.kinds)), Naming())
    return hopcut.Questions(MemoryAnswerer(fetched, facts, keys, SILENT))


@pytest.mark.parametrize(
    "seeds", [range(3), pytest.param(range(3, 25), marks=pytest.mark.thorough)], ids=["few", "many"]
)
@pytest.mark.parametrize("shape", SHAPES)
def test_every_question(shape, seeds):
    for seed in seeds:
        world = World(lambda *_, **__: None, seed, nodes=14, **SHAPES[shape])
        questions = in_memory(world)
        for names in [[], *world.combinations(3, SNAPSHOT_OPTIONS)]:
            assert_path_questions(questions, world, names)
            for ends in ENDS:
                assert_scope_questions(questions, world, names, ends)


def multigraph(nodes, pairs):
    return Multigraph(nodes, *np.array(pairs).T)


def test_passes_over_more_nodes_than_one_block_of_bits():
    pairs = deep_pairs(np.random.default_rng(1), 1300, 0.02, 2.5)
    graph, twin = multigraph(1300, pairs), nx.MultiDiGraph(pairs)
    twin.add_nodes_from(range(1300))
    ahead, behind = closure.counts(graph, np.ones(1300, np.bool_), None)
    for node in range(0, 1300, 13):
        assert ahead[node] == len(nx.descendants(twin, node)) + 1
        assert behind[node] == len(nx.ancestors(twin, node)) + 1
    dag = nx.condensation(twin)
    part = dag.graph["mapping"]
    kept = np.delete(np.array(pairs), closure.redundant(graph), 0).tolist()
    left = [(part[a], part[b]) for a, b in kept if part[a] != part[b]]
    assert sorted(left) == sorted(nx.transitive_reduction(dag).edges)


@pytest.mark.parametrize("error", [0.05, 0.2])
def test_estimated_counts_keep_to_their_error(error):
    made = generators.history(30_000)
    graph = Multigraph(made.nodes, made.sources(), made.indices)
    counted = np.arange(made.nodes) % 3 > 0
    estimates, exact = (np.array(closure.counts(graph, counted, each)) for each in (error, None))
    assert (estimates != exact).any()
    assert (abs(estimates - exact) <= error * exact).all()


def test_a_very_deep_graph_needs_no_recursion():
    nodes = 200_000
    graph = Multigraph(nodes, np.arange(nodes - 1), np.arange(1, nodes))
    assert np.array_equal(closure.levels(graph)[0], np.arange(nodes))
    above, dominated = dominators(graph, np.array([0]))
    assert np.array_equal(above, np.arange(nodes) - 1) and dominated[0] == nodes - 1
