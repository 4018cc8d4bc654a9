"""Hub labels of generated graphs at growing sizes, with no database."""

from functools import partial
from pathlib import Path
from typing import Any

import hopcut
from benchmarks.families import BASE
from benchmarks.reporting import Section, best, in_new_process, with_memory
from benchmarks.scale import NO_BUDGET
from hopcut.graph import generators
from hopcut.graph.matrices import to_matrix

KINDS = ("history", "dependencies", "ontology")


def construct(kind: str, edges: int) -> tuple[int, int, float, float]:
    hopcut.construct(to_matrix(generators.dependencies(2000)))  # loads the kernels
    matrix = to_matrix(getattr(generators, kind)(edges))
    work = partial(hopcut.construct, matrix, hops=2, max_shortcuts=NO_BUDGET)
    seconds, memory, shortcut = with_memory(work)
    size = shortcut._built.size
    del shortcut
    return matrix.nnz, size, min(seconds, best(work)[0]) if seconds < 2 else seconds, memory


def run(folder: Path, section: Section) -> None:
    rows: list[Any] = []
    for kind in KINDS:
        for multiple in (1, 10, 100):
            edges, size, seconds, memory = in_new_process(construct, kind, BASE * multiple)
            rows.append(
                (kind, edges, size, seconds, seconds / size * 1e9, memory / 1e6, memory / edges)
            )
            print(rows[-1], flush=True)
        growth = max(rows[-1][4] / rows[-2][4], rows[-2][4] / rows[-3][4])
        section.at_most(f"{kind}, ten times the size: time per shortcut, at worst", growth, 1.5)
    section.table(
        ("graph", "edges", "shortcuts", "seconds", "ns per shortcut", "peak MB", "bytes per edge"),
        rows,
    )
