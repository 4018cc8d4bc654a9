"""Wrong answers under concurrent writes, while the worker and the server are killed."""

import os
import random
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path

from benchmarks.harness import Bench, fresh_server
from benchmarks.reporting import Section
from benchmarks.stress import Stress
from hopcut.server import processes

ANSWERS = 10_000_000
KILLS = 100
SERVER_ONE_IN = 10
INDEXES = {
    "two": ("hub", 2, "relationships"),
    "four": ("hub", 4, "packed"),
    "peeled": ("peel", 4, "relationships"),
}


def start_worker(bench: Bench) -> "subprocess.Popen[bytes]":
    command = [sys.executable, "-m", "hopcut", "watch", "--quiet-seconds", "0"]
    return subprocess.Popen(command, env=os.environ | bench.environment, stderr=subprocess.DEVNULL)


def kill_server(bench: Bench) -> None:
    state = bench.local.state()
    assert state is not None
    if process := processes.find(state.server):
        process.kill()
    processes.end(state.server, 30)
    bench.local.start(state.port, watch=False)


def ways_so_far(bench: Bench) -> dict[str, int]:
    return dict(
        bench.connection.read(
            "CALL hopcut.stats() YIELD fromImage, fromStore, live "
            "RETURN sum(fromImage) AS image, sum(fromStore) AS store, sum(live) AS live"
        )[0]
    )


def run(folder: Path, section: Section) -> None:
    draw, kills = random.Random(0), 0
    ways: Counter[str] = Counter()
    with fresh_server("1g") as bench:
        stress = Stress(bench.db.driver, list(INDEXES), pairs_per_query=200)
        for name, (mode, hops, store) in INDEXES.items():
            bench.db.build(name, "LINK", mode=mode, hops=hops, store=store)
        worker = start_worker(bench)
        try:
            with stress.running():
                while kills < KILLS:
                    time.sleep(draw.uniform(3, 6))
                    kills += 1
                    if kills % SERVER_ONE_IN == 0:
                        ways.update(ways_so_far(bench))
                        kill_server(bench)
                        continue
                    worker.kill()
                    worker.wait()
                    worker = start_worker(bench)
                    if kills % 7 == 0:
                        stress.bulk_write()
                    if kills % 13 == 0:
                        stress.lose_records()
                while stress.answers < ANSWERS and not stress.wrong:
                    time.sleep(1)
                ways.update(ways_so_far(bench))
        finally:
            worker.kill()
            worker.wait()
        refreshes = sum(status.generation - 1 for status in bench.db.list())
    print(stress.wrong[:20])
    server_kills = kills // SERVER_ONE_IN
    section.text(
        f"{stress.answers:,} answers ({stress.yeses:,} of them yes) were checked beside"
        f" {stress.writes:,} write transactions and {refreshes} refreshes, with"
        f" {kills - server_kills} kills of the worker and {server_kills} of the server. Of the"
        f" calls, {ways['image']:,} were answered from an image, {ways['store']:,} from"
        f" stored shortcuts and {ways['live']:,} by a live search."
    )
    section.at_most("wrong answers", len(stress.wrong), 0)
