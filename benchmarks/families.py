"""Pair tests on the three generated families, at one size and at ten times that."""

from pathlib import Path

from benchmarks.harness import fresh_server
from benchmarks.reporting import Section
from benchmarks.scale import NO_BUDGET, ask, load, pairs_of
from hopcut.graph import generators

BASE = 200_000
HOPS = {"history": 16, "dependencies": 4, "ontology": 4}


def pair_test(kind: str, edges: int) -> float:
    graph = getattr(generators, kind)(edges)
    with fresh_server() as bench:
        load(bench, graph)
        bench.db.build("scale", "LINK", hops=HOPS[kind], max_shortcuts=NO_BUDGET, store="packed")
        return ask(bench, graph, pairs_of(graph))[0]


def run(folder: Path, section: Section) -> None:
    rows = []
    for kind, hops in HOPS.items():
        small, large = (pair_test(kind, BASE * multiple) for multiple in (1, 10))
        rows.append((f"{kind} at {hops} hops", small, large))
        section.at_most(f"{kind}, ten times the size: pair test", large / small, 1.5)
    section.table(("µs per pair test", "about 200,000 edges", "2 million"), rows)
