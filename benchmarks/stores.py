"""The two stores side by side: builds, drops, disk, restarts, and users' own traversals."""

import time
from collections import defaultdict
from collections.abc import Iterable
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa

from benchmarks import graphs
from benchmarks.harness import Bench, Loaded, Question, agreed, fresh_server
from benchmarks.queries import PAIR, questions
from benchmarks.reporting import Section, best, figure, timed
from hopcut import Index

# Packed first, since Neo4j's files do not shrink.
STORES = ("packed", "relationships")
TRAVERSALS = {"`shortestPath`": PAIR, "a pruning expand": "`countDescendants`"}


def megabytes(bench: Bench) -> float:
    """Of the store's files, once a restart has flushed them."""
    files = (bench.local.neo4j_home / "data/databases/neo4j").rglob("*")
    return sum(file.stat().st_size for file in files if file.is_file()) / 1e6


def over_twin(loaded: Loaded, twin: Loaded, question: Question) -> float:
    """A built-in query's time over that on a copy of the graph that has no index."""
    theirs, copy = loaded.time(question, question.built_in, twin.fill(question.built_in), seconds=9)
    return theirs[0] / copy[0]


def traversals(loaded: Loaded, twin: Loaded) -> list[float]:
    asked = questions(loaded) | {PAIR: loaded.pair_test(loaded.pairs[:60])}
    return [over_twin(loaded, twin, asked[question]) for question in TRAVERSALS.values()]


def first_answer_from_the_image(loaded: Loaded) -> float:
    """Seconds from a restarted server's first question. Neo4j's own start is left out."""
    question = loaded.pair_test([[loaded.keys[0]] * 2])
    loaded.bench.value(f"EXPLAIN {loaded.fill(question.indexed)}", **question.parameters)
    loaded.served()
    started = time.perf_counter()
    while not loaded.served()["fromImage"]:
        loaded.bench.value(loaded.fill(question.indexed), **question.parameters)
        time.sleep(0.03)
    return time.perf_counter() - started


def snapshot_speed(loaded: Loaded, index: Index, section: Section) -> None:
    ends = loaded.keys[np.random.default_rng(0).integers(len(loaded.keys), size=(2, 1_000_000))]
    pairs = pa.table({"source": ends[0], "target": ends[1]})
    index.snapshot().reaches_each(pairs)  # compiles the kernels
    taking, snapshot = timed(index.snapshot)
    asking = timed(partial(index.reaches_each, pairs))
    theirs, ours = agreed(asking, best(partial(snapshot.reaches_each, pairs)))
    section.text(
        f"A million pairs of keys on {loaded.name} take {theirs:.1f} s through the index,"
        f" and {ours:.2f} s from a snapshot, which is taken in {taking:.1f} s."
    )
    section.at_least("snapshot: times faster", theirs / ours, 20)


def warm_up(twin: Loaded) -> None:
    """A server's first build and drop also compile its code and plan their queries."""
    for _ in range(2):
        twin.bench.db.build(twin.index, twin.type, twin.label, store="packed").drop()


def measure(
    loaded: Loaded, twin: Loaded, store: str, before: list[float], disk: float
) -> dict[str, float]:
    bench, found = loaded.bench, {}
    warm_up(twin)
    found["build, s"], _ = timed(partial(loaded.build, store=store))
    for title, after, level in zip(TRAVERSALS, traversals(loaded, twin), before, strict=True):
        found[f"{title} after the build, over before"] = after / level
    bench.restart()
    found["disk, MB"] = megabytes(bench) - disk
    found["first answer from the image after a restart, s"] = first_answer_from_the_image(loaded)
    warm_up(twin)
    found["drop, s"], _ = timed(partial(bench.db.drop, loaded.index))
    return found


def pair_tests(loaded: Loaded, indexes: Iterable[Index]) -> list[float]:
    """The indexes take turns, so that they meet the same noise."""
    question = loaded.pair_test()
    asked = (question.indexed.replace("{index}", index.name) for index in indexes)
    return agreed(*loaded.time(question, *asked, seconds=8))


def hold_to_targets(
    name: str, packed: dict[str, float], linked: dict[str, float], section: Section
) -> None:
    for title, most in (
        ("build, s", 1 / 5),
        ("drop, s", 1 / 20),
        ("disk, MB", 1 / 5),
        ("`reaches`, µs", 1.1),
        ("first answer from the image after a restart, s", 0.5),
    ):
        section.at_most(
            f"{title}, {name}: packed over relationships", packed[title] / linked[title], most
        )
    for title in (each for each in packed if each.endswith("over before")):
        section.at_most(f"{title}, {name}, packed", packed[title], 1.05)
        section.at_most(f"{title}, {name}, relationships", linked[title], 1.3)


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)
    for name in graphs.DEEP:
        with fresh_server() as bench:
            loaded, twin = Loaded(bench, folder, name), Loaded(bench, folder, name, "twin")
            before = traversals(loaded, twin)
            bench.restart()
            disk = megabytes(bench)
            packed, linked = (measure(loaded, twin, store, before, disk) for store in STORES)
            both = {s: bench.db.build(s, loaded.type, loaded.label, store=s) for s in STORES}
            packed["`reaches`, µs"], linked["`reaches`, µs"] = pair_tests(loaded, both.values())
            for title in packed:
                cells[title].append(f"{figure(linked[title])} / **{figure(packed[title])}**")
            hold_to_targets(name, packed, linked, section)
            if name == "git-history":
                snapshot_speed(loaded, both["packed"], section)
    section.table(("relationships / **packed**", *graphs.DEEP), [(t, *r) for t, r in cells.items()])
