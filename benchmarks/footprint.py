"""What the plugin costs a database: time and memory of commits, and heap after drops."""

import re
import shutil
import statistics
import subprocess
import time
from collections import defaultdict
from collections.abc import Callable
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import neo4j

from benchmarks.harness import Bench, fresh_server
from benchmarks.reporting import Section, timed

LIMIT = "db.memory.transaction.max=64m"
NODES = 60_000
CYCLES = 1000
CREATE = "MATCH (a:Node {key: a_}), (b:Node {key: a_ + 3}) CREATE (a)-[:%s {extra: true}]->(b)"


def commits(bench: Bench, kind: str, size: int, turn: int) -> float:
    """Seconds for a transaction that creates `size` relationships."""
    query = f"UNWIND range($first, $first + {size - 1}) AS a_ {CREATE % kind}"
    count = 100 if size == 1 else 1
    with bench.db.driver.session() as session:
        starts = [(turn * 100 + step) % 40_000 for step in range(count)]
        return timed(lambda: [session.run(query, first=a).consume() for a in starts])[0] / count


def largest(fits: Callable[[int], bool]) -> int:
    low, high = 0, NODES
    while high - low > 200:
        middle = (low + high) // 2
        low, high = (middle, high) if fits(middle) else (low, middle)
    return low


def delete_fits(bench: Bench, count: int) -> bool:
    with bench.db.driver.session() as session:
        session.run(
            "UNWIND range(1, $count / 2) AS i CALL () { CREATE (:Gone)-[:LINK]->(:Gone) } "
            "IN TRANSACTIONS",
            count=count,
        ).consume()
        try:
            session.run("MATCH (n:Gone) DETACH DELETE n").consume()
        except neo4j.exceptions.Neo4jError:
            session.run("MATCH (n:Gone) CALL (n) { DETACH DELETE n } IN TRANSACTIONS").consume()
            return False
    return True


def heap_used(bench: Bench) -> float:
    """Megabytes of live objects, by the JDK's own tool."""
    state = bench.local.state()
    assert state is not None and state.server is not None
    command = ["jcmd", str(state.server[0]), "GC.class_histogram"]
    printed = subprocess.run(command, capture_output=True, text=True, check=True)
    return int(re.findall(r"Total +\d+ +(\d+)", printed.stdout)[0]) / 1e6


def heap_after_cycles(bench: Bench, section: Section) -> None:
    bench.db.load([(n, n + 1) for n in range(2000)], "Cycled", "CYCLED")
    used = []
    for cycle in range(CYCLES + 1):
        bench.db.build("cycled", "CYCLED", store="packed").drop()
        if cycle in (CYCLES // 10, CYCLES):
            used.append(heap_used(bench))
    section.text(
        f"The heap held {used[0]:.0f} MB after {CYCLES // 10} cycles of build and drop, and"
        f" {used[1]:.0f} MB after {CYCLES:,}."
    )
    section.at_most("heap after the cycles, over that after a tenth", used[1] / used[0], 1.1)


def run(folder: Path, section: Section) -> None:
    """Two servers take turns, so that drift in the machine's speed hits both alike."""
    seconds: dict[tuple[int, str, bool], list[float]] = defaultdict(list)
    with ExitStack() as stack:
        benches = {jar: stack.enter_context(fresh_server("1g", LIMIT)) for jar in (False, True)}
        benches[False].stop()
        benches[False].start(with_plugin=False)
        time.sleep(2)
        deletes = [largest(partial(delete_fits, bench)) for bench in benches.values()]
        for bench in benches.values():
            bench.db.load([(n, n + 1) for n in range(NODES)])
        benches[True].db.build("line", "LINK", store="packed")
        deletes.append(largest(partial(delete_fits, benches[True])))
        for size, turns in ((1, 50), (10_000, 12)):
            benches[True].db.refresh("line")
            for turn in range(turns):
                for kind in ("OTHER", "LINK"):
                    for jar, bench in benches.items():
                        seconds[size, kind, jar].append(commits(bench, kind, size, turn))
        benches[False].stop()
        if shutil.which("jcmd"):
            heap_after_cycles(benches[True], section)
    rows = []
    for size in (1, 10_000):
        for kind, title in (("OTHER", "outside the index"), ("LINK", "in it")):
            without, with_jar = (
                times[len(times) // 3 :]
                for times in (seconds[size, kind, jar] for jar in (False, True))
            )
            extra = statistics.median(b / a - 1 for a, b in zip(without, with_jar, strict=True))
            rows.append((f"{size:,} {title}", statistics.median(without) * 1e3, f"{extra:+.0%}"))
    section.table(("relationships that a commit creates", "ms without the plugin", "with it"), rows)
    section.text(
        f"The largest `DETACH DELETE` that fits `{LIMIT}` has {deletes[0]:,} nodes without the"
        f" plugin, {deletes[1]:,} with the plugin and no index, and"
        f" {deletes[2]:,} if they are indexed."
    )
    section.at_least(
        "largest delete with no index, over that with no plugin", deletes[1] / deletes[0], 0.99
    )
