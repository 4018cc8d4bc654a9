"""One question at a time from Python and from a shell, beside the driver alone."""

import os
import statistics
import subprocess
import sys
import threading
from collections import Counter
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import hopcut
from benchmarks.harness import SHORTEST_PATH, Bench, Loaded, fresh_server
from benchmarks.reporting import Section, timed

ENDS = "MATCH (a:{label} {key: $a}), (b:{label} {key: $b}) "
SCRIPT = """
import os, neo4j
login = "neo4j", os.environ["NEO4J_PASSWORD"]
with neo4j.GraphDatabase.driver(os.environ["NEO4J_URI"], auth=login) as driver:
    print(driver.execute_query("RETURN 1").records)
"""
REPLACE = (
    "MATCH (p:Link {key: 39})-[:NEXT]->(old:Link {key: 40}) DETACH DELETE old "
    "CREATE (p)-[:NEXT]->(:Link {key: 40})"
)
ASKED_UNDER_WRITES = 10_000


def mean_microseconds(ways: list[Callable[..., Any]], pairs: list[Any], rounds: int) -> list[float]:
    """The ways take turns at 100 pairs each, and the fastest round of all the pairs counts."""
    seconds = [[0.0] * rounds for _ in ways]
    for turn in range(rounds):
        for first in range(0, len(pairs), 100):
            for way, spent in zip(ways, seconds, strict=True):
                some = pairs[first : first + 100]
                spent[turn] += timed(partial(list, map(way, *zip(*some, strict=True))))[0]
    return [min(spent) / len(pairs) * 1e6 for spent in seconds]


def processes(bench: Bench, commands: list[list[str]]) -> list[float]:
    run = partial(
        subprocess.run, env=os.environ | bench.environment, check=True, capture_output=True
    )
    rounds = [[timed(partial(run, command))[0] for command in commands] for _ in range(11)]
    return [statistics.median(times) * 1e3 for times in zip(*rounds, strict=True)]


def while_replaced(bench: Bench) -> Counter[str]:
    bench.db.load([(n, n + 1) for n in range(40)], "Link", "NEXT")
    index, stop = bench.db.build("chain", "NEXT"), threading.Event()
    outcomes: Counter[str] = Counter()

    def replace() -> None:
        while not stop.is_set():
            bench.value(REPLACE)
            outcomes["replacements"] += 1

    with ThreadPoolExecutor(1) as pool:
        writer = pool.submit(replace)
        try:
            for _ in range(ASKED_UNDER_WRITES):
                try:
                    outcomes["right" if index.reaches(0, 40) else "wrong"] += 1
                except hopcut.HopcutError:
                    outcomes["errors"] += 1
        finally:
            stop.set()
        writer.result()
    return outcomes


def run(folder: Path, section: Section) -> None:
    with fresh_server() as bench, bench.db.driver.session(database="neo4j") as session:
        loaded = Loaded(bench, folder, "git-history")

        def asking(clauses: str) -> Callable[..., Any]:
            query = loaded.fill(ENDS + clauses)
            return lambda a, b: session.run(query, a=a, b=b).values()

        [search] = mean_microseconds([asking(f"{SHORTEST_PATH} RETURN 1")], loaded.pairs, 2)
        index = loaded.build(store="packed")
        floor, ours, bounded = mean_microseconds(
            [asking("RETURN a = b"), index.reaches, partial(index.reaches, timeout=10)],
            loaded.pairs,
            12,
        )
        command = [str(Path(sys.executable).with_name("hopcut")), "reaches", loaded.index]
        script, shell = processes(
            bench, [[sys.executable, "-c", SCRIPT], command + loaded.pairs[0]]
        )
        outcomes = while_replaced(bench)
    section.table(
        ("one pair of git-history", "ms"),
        [
            ("`session.run` that only looks up the two keys", floor / 1e3),
            ("`session.run` of `shortestPath`, with no index", search / 1e3),
            ("`index.reaches`", ours / 1e3),
            ("the same with a `timeout`", bounded / 1e3),
            ("a Python process that imports the driver and runs one query", script),
            ("`hopcut reaches`", shell),
        ],
    )
    section.text(
        f"While a node was replaced {outcomes['replacements']:,} times,"
        f" {ASKED_UNDER_WRITES:,} questions about it gave"
        f" {outcomes['wrong']} wrong answers and {outcomes['errors']} errors."
    )
    section.at_most("`index.reaches`, over the look-ups", ours / floor, 1.5)
    section.at_least("`index.reaches`: times faster than `shortestPath`", search / ours, 3)
    section.at_most("`hopcut reaches`, over a script", shell / script, 1.5)
    section.at_most("wrong answers while a node is replaced", outcomes["wrong"], 0)
