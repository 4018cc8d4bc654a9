"""Seeded graphs for the demo, the tests and the benchmarks."""

import numpy as np

from hopcut.graph import csr
from hopcut.graph.csr import Array, Graph


def path(nodes: int) -> Graph:
    return csr.from_pairs(nodes, np.arange(nodes - 1), np.arange(1, nodes))


def layered(layers: int, width: int, degree: int, seed: int = 0) -> Graph:
    """Each node has `degree` random edges into the next layer."""
    sources = np.repeat(np.arange((layers - 1) * width), degree)
    offsets = np.random.default_rng(seed).integers(width, size=len(sources))
    return csr.from_pairs(layers * width, sources, (sources // width + 1) * width + offsets)


def history(edges: int, seed: int = 0) -> Graph:
    """Commits that point at their parents: a main line, and topic branches merged into it."""
    random = np.random.default_rng(seed)
    lengths = random.geometric(1 / 3, max(1, edges // 5))  # commits of each topic
    merges = np.cumsum(lengths + 1)  # each follows its topic's commits; the root is 0
    trunk = np.concatenate([[0], merges])
    forks = trunk[np.maximum(0, np.arange(len(merges)) - random.geometric(1 / 40, len(merges)) + 1)]
    parents = np.arange(-1, merges[-1])
    parents[trunk[:-1] + 1] = forks
    commits = np.arange(1, merges[-1] + 1)
    return _joined(merges[-1] + 1, (commits, parents[1:]), (merges, trunk[:-1]))


def dependencies(edges: int, seed: int = 0) -> Graph:
    """Packages that need older ones, mostly popular ones, with a few short cycles."""
    random = np.random.default_rng(seed)
    nodes = max(2, edges // 4)
    sources = random.integers(1, nodes, edges)
    popular = (sources * random.random(edges) ** 12).astype(np.int64)
    siblings = np.maximum(0, sources - random.geometric(1 / 3, edges))
    near = random.random(edges) < 0.15
    back = near & (random.random(edges) < 0.03)
    return _joined(
        nodes, (sources, np.where(near, siblings, popular)), (siblings[back], sources[back])
    )


def ontology(edges: int, seed: int = 0) -> Graph:
    """Terms that point at broader ones: a random tree, and a second parent for one in four."""
    random = np.random.default_rng(seed)
    nodes = max(2, edges * 4 // 5)
    terms = np.arange(1, nodes)
    parents = (terms * random.random(nodes - 1)).astype(np.int64)
    twice = random.random(nodes - 1) < 0.25
    others = np.minimum(terms - 1, parents + random.integers(1, 20, nodes - 1))
    return _joined(nodes, (terms, parents), (terms[twice], others[twice]))


def _joined(nodes: int, *parts: tuple[Array, Array]) -> Graph:
    sources, targets = (np.concatenate(ends) for ends in zip(*parts, strict=True))
    return csr.from_pairs(int(nodes), sources, targets)
