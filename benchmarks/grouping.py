"""What `db.relationship_grouping_threshold` gains and costs, also on a database that exists."""

from functools import partial
from pathlib import Path
from typing import Any

from benchmarks.harness import Loaded, fresh_server
from benchmarks.reporting import Section, timed
from benchmarks.stores import megabytes

SETTING = "db.relationship_grouping_threshold"
# When the graph is loaded, and when the index is built.
CASES = {"50, Neo4j's default": (50, 50), "8": (8, 8), "50, then 8 from before the build": (50, 8)}


def measure(folder: Path, loading: int, building: int) -> list[Any]:
    with fresh_server(settings=f"{SETTING}={loading}") as bench:
        deep = Loaded(bench, folder, "git-history")
        bench.restart()
        disk = megabytes(bench)
        load, _ = timed(partial(Loaded, bench, folder, "debian"))
        (bench.local.home / "extra.conf").write_text(f"{SETTING}={building}")
        bench.restart()
        disk = megabytes(bench) - disk
        question = deep.pair_test(deep.pairs[:60])
        [(before, _)] = deep.time(question, question.built_in, seconds=4)
        build, _ = timed(deep.build)
        [(after, _)] = deep.time(question, question.built_in, seconds=4)
    return [load, disk, build, after / before]


def run(folder: Path, section: Section) -> None:
    header = ("threshold", "load of debian, s", "its disk, MB", "build on git-history, s")
    section.table(
        (*header, "`shortestPath` after it, over before"),
        [(title, *measure(folder, *thresholds)) for title, thresholds in CASES.items()],
    )
