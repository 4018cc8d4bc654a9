"""Wrong answers under concurrent writes, while the worker and the server are killed."""

import os
import random
import subprocess
import sys
import time
from pathlib import Path

from benchmarks.harness import Bench, fresh_server
from benchmarks.reporting import Section
from benchmarks.stress import Stress
from hopcut.server import processes

ANSWERS = 100_000
KILLS = 20
INDEXES = {"two": ("hub", 2), "four": ("hub", 4), "peeled": ("peel", 4)}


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


def run(folder: Path, section: Section) -> None:
    draw, kills = random.Random(0), 0
    with fresh_server("1g") as bench:
        stress = Stress(bench.db.driver, list(INDEXES))
        for name, (mode, hops) in INDEXES.items():
            bench.db.build(name, "LINK", mode=mode, hops=hops)
        worker = start_worker(bench)
        try:
            with stress.running():
                while kills < KILLS or (stress.answers < ANSWERS and not stress.wrong):
                    time.sleep(draw.uniform(4, 8))
                    kills += 1
                    if kills % 4 == 0:
                        kill_server(bench)
                        continue
                    worker.kill()
                    worker.wait()
                    worker = start_worker(bench)
                    if kills % 7 == 0:
                        stress.overflow()
        finally:
            worker.kill()
            worker.wait()
        refreshes = sum(status.generation - 1 for status in bench.db.list())
    print(stress.wrong[:20])
    section.text(
        f"{stress.answers:,} answers ({stress.yeses:,} of them yes) were checked beside"
        f" {stress.writes:,} write transactions and {refreshes} refreshes, with"
        f" {kills - kills // 4} kills of the worker and {kills // 4} of the server."
    )
    section.at_most("wrong answers", len(stress.wrong), 0)
