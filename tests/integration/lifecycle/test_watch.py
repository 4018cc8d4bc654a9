"""The worker, and indexes managed from Cypher alone."""

import signal
import subprocess
import time
from contextlib import contextmanager

import neo4j
import pytest

from oracle import chain
from servers import eventually


@contextmanager
def worker(server, *options):
    process = server.spawn("watch", *options, stderr=subprocess.PIPE, text=True)
    try:
        yield
    finally:
        process.send_signal(signal.SIGTERM)
        log = process.communicate()[1]
    assert process.returncode == 0 and "Traceback" not in log and server.password not in log, log


def listed(server):
    return {row["name"]: row for row in server.run("CALL hopcut.list()")}


@pytest.mark.every_release
def test_jobs_from_cypher(jar):
    jar.db.load({"source": range(20), "target": range(1, 21), "w": ['say "hi"\n'] * 20})
    before = jar.contents()
    jar.run("CALL hopcut.build('q', {types: ['LINK'], hops: 4, where: {w: $w}})", w='say "hi"\n')
    jar.run("CALL hopcut.build('bad', {types: ['LINC']})")
    assert "no worker" in listed(jar)["q"]["progress"] and not listed(jar)["q"]["workerAlive"]
    with worker(jar, "--quiet-seconds", 1000, "--max-wait-seconds", 1000):
        assert "Did you mean 'LINK'" in eventually(lambda: listed(jar)["bad"]["error"])
        assert [listed(jar)["q"][column] for column in ("state", "hops", "edges", "job")] == [
            "fresh",
            4,
            20,
            None,
        ]
        jar.remove(3, 4)
        jar.run("CALL hopcut.refresh('q')")
        eventually(lambda: listed(jar)["q"]["edges"] == 19)
        jar.run("CALL hopcut.drop('q') YIELD name CALL hopcut.drop('bad') YIELD job RETURN 1")
        eventually(lambda: not listed(jar))
        assert jar.info()["workerAlive"]
    assert not jar.info()["workerAlive"] and not jar.contents() - before


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("build('q', {type: ['LINK']})", "Did you mean 'types'"),
        ("build('q', {})", "Name the relationship types"),
        ("build('q', {types: 'A', mode: 'pel'})", "Did you mean 'peel'"),
        ("build('Q!', {types: 'A'})", "lower-case"),
        ("refresh('q')", "Unknown index"),
    ],
)
def test_bad_jobs_are_refused_at_once(jar, call, message):
    with pytest.raises(neo4j.exceptions.ClientError, match=message):
        jar.run(f"CALL hopcut.{call}")


def test_steady_writes_are_refreshed_after_the_longest_wait(server):
    server.db.load(chain(20))
    index = server.db.build("q", "LINK")
    with worker(server, "--quiet-seconds", 1000, "--max-wait-seconds", 1):
        eventually(
            lambda: server.add("n20", str(time.monotonic())) or index.status().generation > 1
        )
        eventually(lambda: index.status().state == "fresh")


def test_the_worker_outlives_a_restart_and_refreshes_after_a_quiet_spell(spare):
    spare.db.load(chain(20))
    spare.db.build("q", "LINK")
    with worker(spare, "--quiet-seconds", 0.5):
        eventually(lambda: spare.info()["workerAlive"])
        spare.restart()
        spare.remove("n3", "n4")
        eventually(lambda: spare.db.status("q").edges == 19)
