"""Generated graphs at growing sizes, end to end on a 1 GB heap."""

import os
from pathlib import Path
from typing import Any

import numpy as np

import hopcut
from benchmarks import graphs
from benchmarks.harness import fresh_server
from benchmarks.reporting import Section, best, in_new_process, timed, with_memory
from hopcut.graph import generators

BASE = 200_000
# Multiples of the base size that go into Neo4j, and the bound at which each kind is built there.
IN_NEO4J = {"history": ((1, 10), 16), "dependencies": ((1, 10), 4), "ontology": ((1, 10, 25), 4)}
NO_BUDGET = 2**40
ASK = (
    "UNWIND $pairs AS p MATCH (a:Node {key: p[0]}) MATCH (b:Node {key: p[1]}) "
    "WITH * WHERE hopcut.reaches('scale', a, b) RETURN count(*)"
)


def build_there(environment: dict[str, str], hops: int) -> tuple[float, float, Any]:
    os.environ.update(environment)
    with hopcut.connect() as db:
        db.load([(n, n + 1) for n in range(100)], "Warm", "WARM")
        db.build("warm", "WARM", hops=hops).drop()
        return with_memory(
            lambda: db.build("scale", "LINK", hops=hops, max_shortcuts=NO_BUDGET).result
        )


def end_to_end(kind: str, edges: int, hops: int) -> dict[str, Any]:
    graph = getattr(generators, kind)(edges)
    yes, no = graphs.split_pairs(graph, 500, per_source=5)
    pairs = np.concatenate([yes, no]).tolist()
    with fresh_server("1g") as bench:
        load, _ = timed(lambda: bench.db.load({"source": graph.sources(), "target": graph.indices}))
        build, memory, built = in_new_process(build_there, bench.environment, hops)
        query, found = best(lambda: bench.value(ASK, pairs=pairs), 5.0, 300)
        if found != len(yes):
            raise AssertionError(f"wrong answers on {kind}")
        bench.db.load([(graph.nodes + n, n) for n in range(10)])
        refresh, _ = timed(lambda: bench.db.refresh("scale"))
        drop, _ = timed(lambda: bench.db.drop("scale"))
    return {
        "graph": f"{kind} at {hops} hops",
        "edges": built.edges,
        "shortcuts": built.shortcuts,
        "load, s": load,
        "build, s": build,
        "peak MB": memory / 1e6,
        "pair, µs": query / len(pairs) * 1e6,
        "refresh, s": refresh,
        "drop, s": drop,
    }


def run(folder: Path, section: Section) -> None:
    rows = []
    for kind, (multiples, hops) in IN_NEO4J.items():
        for multiple in multiples:
            rows.append(end_to_end(kind, BASE * multiple, hops))
            print(rows[-1], flush=True)
        small, large = rows[-len(multiples) :][:2]
        growth = large["shortcuts"] / small["shortcuts"]
        for title, column in (("build time", "build, s"), ("peak memory", "peak MB")):
            ratio = large[column] / small[column] / growth
            section.at_most(f"{kind}, ten times the size: {title} per shortcut", ratio, 1.5)
        section.at_most(
            f"{kind}, ten times the size: pair test", large["pair, µs"] / small["pair, µs"], 2
        )
    section.table(list(rows[0]), [list(row.values()) for row in rows])
    used = max(r["peak MB"] * 1e6 / (100 * r["edges"] + 32 * r["shortcuts"]) for r in rows)
    section.at_most(
        "peak memory of a build, as a share of 100 bytes an edge and 32 a shortcut", used, 1
    )
