"""What a write costs beside many indexes, and how three heavy kinds of write grow."""

import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from functools import partial
from pathlib import Path

import neo4j

from benchmarks.harness import Bench, fresh_server
from benchmarks.reporting import ROUNDS, Rounds, Section, figure, in_turns, timed

TENANTS = 200
COMMITS = 200
SIZES = (4000, 40_000)
# So that the log's size on disk is what was written.
SETTINGS = "db.tx_log.preallocate=false"
ENDS = "MATCH (a:Node {key: 'a'}), (b:Node {key: 'b'}) "


def add_tenants(bench: Bench, count: int) -> None:
    for tenant in range(count):
        bench.value(f"CREATE (:T{tenant})-[:LINK]->(:T{tenant})")
        bench.db.build(f"t{tenant}", "LINK", f"T{tenant}", store="packed")


def commit(bench: Bench) -> None:
    with bench.db.driver.session() as session:
        for _ in range(COMMITS):
            session.run("CREATE (:T0)-[:LINK]->(:T0)").consume()


def logged_bytes(bench: Bench) -> float:
    logs = bench.local.neo4j_home / "data/transactions/neo4j"
    before = sum(file.stat().st_size for file in logs.iterdir())
    commit(bench)
    return (sum(file.stat().st_size for file in logs.iterdir()) - before) / COMMITS


def many_indexes(section: Section) -> None:
    with ExitStack() as stack:
        benches = [stack.enter_context(fresh_server("1g", SETTINGS)) for _ in range(2)]
        for bench, count in zip(benches, (1, TENANTS), strict=True):
            add_tenants(bench, count)
        for bench in benches * 10:  # The second server is the warmer for its builds.
            commit(bench)
        one, many = in_turns([partial(commit, bench) for bench in benches], 1)
        few_bytes, many_bytes = map(logged_bytes, benches)
    section.text(
        f"With {TENANTS} indexes over one type, each for its own label, a one-edge commit takes"
        f" {many.over(one)} times as long as with one index, and logs"
        f" {figure(many_bytes / few_bytes)} times the bytes."
    )
    section.at_most(f"a commit beside {TENANTS} indexes: time", many.over(one).median, 1.25)
    section.at_most(f"a commit beside {TENANTS} indexes: bytes", many_bytes / few_bytes, 1.5)


def absorb_parallels(bench: Bench, size: int) -> float:
    bench.db.build("g", ["LINK", "OTHER"], store="packed", allow_empty=True)
    started = time.perf_counter()
    bench.value(ENDS + "UNWIND range(1, $size) AS i CREATE (a)-[:LINK]->(b)", size=size)
    while bench.db.status("g").pending != size:
        time.sleep(0.002)
    return time.perf_counter() - started


def commit_two_at_once(bench: Bench, size: int) -> float:
    bench.db.build("g", "LINK", acyclic=True, store="packed", allow_empty=True)
    with ExitStack() as stack, ThreadPoolExecutor(2) as pool:
        both = [stack.enter_context(bench.db.driver.session()).begin_transaction() for _ in "ab"]
        for tx in both:
            tx.run("UNWIND range(1, $size) AS i CREATE (:New)-[:LINK]->(:New)", size=size).consume()
        return timed(lambda: list(pool.map(neo4j.Transaction.commit, both)))[0]


def ask_while_creating(bench: Bench, size: int) -> float:
    bench.db.build("g", "LINK", "Node", store="packed", allow_empty=True)
    query = ENDS + (
        "UNWIND range(1, $size) AS i CALL (a, b) { CREATE (x:Node)-[:LINK]->(a) "
        "RETURN hopcut.reaches('g', x, b) AS yes } RETURN count(yes)"
    )
    with bench.db.driver.session() as session:
        tx = session.begin_transaction()
        took, _ = timed(lambda: tx.run(query, size=size).consume())
        tx.rollback()
    return took


def per_item(bench: Bench, work: Callable[[Bench, int], float], size: int) -> float:
    took = work(bench, size)
    bench.db.drop_all()
    bench.value("MATCH ()-[r]->() DELETE r")
    bench.value("MATCH (n:New) DELETE n")
    return took / size * 1e6


def run(folder: Path, section: Section) -> None:
    many_indexes(section)
    works = {
        "parallel relationships, until the image has them": absorb_parallels,
        "two commits at once to an acyclic index": commit_two_at_once,
        "asking in a transaction that creates labelled nodes": ask_while_creating,
    }
    rows = []
    with fresh_server() as bench:
        bench.value("CREATE CONSTRAINT FOR (n:Node) REQUIRE n.key IS UNIQUE")
        bench.value("CREATE (:Node {key: 'a'}), (:Node {key: 'b'})")
        for title, work in works.items():
            _, *rounds = [[per_item(bench, work, n) for n in SIZES] for _ in range(1 + ROUNDS)]
            few, many = (Rounds(list(times), None) for times in zip(*rounds, strict=True))
            rows.append((title, few, many))
            section.at_most(f"{title}: growth for each item", many.over(few).median, 1.5)
    section.table(("µs an item", *(f"{size:,} items" for size in SIZES)), rows)
