"""The real graphs, and pairs to ask about them."""

from functools import cache
from pathlib import Path

import numpy as np
import pyarrow as pa

from hopcut.graph.csr import Array, Graph
from hopcut.graph.runner import Threads
from hopcut.graph.search import distances
from hopcut.graph.sizes import reach_sizes
from hopcut.offline.files import read_graph
from hopcut.progress import SILENT

IN_NEO4J = ("git-history", "circuit-div", "debian", "arxiv", "hpo")
ALL = (*IN_NEO4J, "circuit-multiplier", "citeseer", "uniprot")
DEEP = ("circuit-div", "git-history")


def by_kind(name: str, deep: float, shallow: float, flat: float) -> float:
    """The one of three targets that a graph is held to."""
    return deep if name in DEEP else flat if name == "hpo" else shallow


def file_of(folder: Path, name: str) -> Path:
    return folder / f"{name}.csv.gz"


@cache
def read_keyed(folder: Path, name: str) -> tuple[Graph, pa.Array]:
    return read_graph(file_of(folder, name), SILENT)


def read(folder: Path, name: str) -> Graph:
    return read_keyed(folder, name)[0]


def split_pairs(
    graph: Graph, count: int, per_source: int = 1, seed: int = 0
) -> tuple[Array, Array]:
    """`count` reachable pairs and as many unreachable ones, each about uniform among its kind."""
    random = np.random.default_rng(seed)
    reach, _ = reach_sizes(graph, 0.5, random, Threads())
    halves = []
    for reachable, weights in ((True, reach - 1), (False, np.maximum(graph.nodes - reach, 1))):
        pairs: list[Array] = []
        while len(pairs) * per_source < count:
            wanted = count // per_source - len(pairs) + 1
            for source in random.choice(graph.nodes, wanted, p=weights / weights.sum()):
                hops = distances(graph, np.array([source]))
                if len(choices := np.flatnonzero(hops > 0 if reachable else hops < 0)):
                    targets = random.choice(choices, per_source)
                    pairs.append(np.column_stack([np.full(per_source, source), targets]))
        halves.append(random.permutation(np.concatenate(pairs))[:count])
    return halves[0], halves[1]
