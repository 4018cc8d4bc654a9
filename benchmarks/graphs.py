"""The real and the generated graphs, and pairs to ask about them."""

from collections.abc import Callable
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import numpy as np
import pyarrow as pa
from pyarrow import csv

from hopcut.graph import generators
from hopcut.graph.csr import Array, Graph
from hopcut.graph.runner import Threads
from hopcut.graph.search import distances
from hopcut.graph.sizes import reach_sizes
from hopcut.offline.files import read_graph
from hopcut.progress import SILENT

IN_NEO4J = ("git-history", "circuit-div", "debian", "arxiv", "hpo")
ALL = (*IN_NEO4J, "circuit-multiplier", "citeseer", "uniprot")
DEEP = ("circuit-div", "git-history")

# Graphs that anyone can make. The last eight stand in for the real ones where those are absent.
GENERATED: dict[str, Callable[[], Graph]] = {
    "large": lambda: generators.dependencies(2_400_000),
    "small-history": lambda: generators.history(125_000, 1),
    "long-history": lambda: generators.history(1_250_000, 1),
    "git-history": lambda: generators.history(103_000),
    "circuit-div": lambda: generators.layered(4400, 13, 2),
    "circuit-multiplier": lambda: generators.layered(270, 100, 2),
    "debian": lambda: generators.dependencies(330_000),
    "arxiv": lambda: generators.layered(160, 38, 11),
    "hpo": lambda: generators.ontology(23_000),
    "citeseer": lambda: generators.ontology(310_000),
    "uniprot": lambda: generators.layered(3, 800_000, 1),
}


def by_kind(name: str, deep: float, shallow: float, flat: float) -> float:
    """The one of three targets that a graph is held to."""
    return deep if name in DEEP else flat if name == "hpo" else shallow


def file_of(folder: Path, name: str) -> Path:
    """The real graph if the folder has it, and else a generated one."""
    if (real := folder / f"{name}.csv.gz").is_file():
        return real
    if not (made := Path(_scratch().name, real.name)).is_file():
        graph = GENERATED[name]()
        ends = {"source": graph.sources(), "target": graph.indices}
        table = pa.table({end: np.char.add("n", nodes.astype(str)) for end, nodes in ends.items()})
        with pa.CompressedOutputStream(str(made), "gzip") as out:
            csv.write_csv(table, out)
    return made


@cache
def _scratch() -> TemporaryDirectory[str]:
    return TemporaryDirectory()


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
