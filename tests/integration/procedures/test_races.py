"""Commits that overlap, odd values and many indexes leave the image equal to the database."""

import math
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from benchmarks.rivals import Rivals
from servers import eventually

pytestmark = pytest.mark.same_schema

ASK = (
    "MATCH (a {key: 'a'}), (b {key: 'b'}) "
    "RETURN [hopcut.reaches('g', a, b), EXISTS { (a:P)-[:LINK {live: true}]->(b:P) }]"
)
LABEL = "MATCH (b {key: 'b'}) SET b:P"
REFILTER = "MATCH ({key: 'a'})-[r:LINK]->() SET r.live = true"
LINK = "MATCH (a {key: 'a'}), (b {key: 'b'}) CREATE (a)-[:LINK {live: true}]->(b)"


@contextmanager
def held_after_the_listener(server, write):
    """The write commits when the block ends. It waits for the lock on a new relationship's node."""
    driver = server.db.driver
    with driver.session() as one, driver.session() as two, ThreadPoolExecutor(1) as pool:
        holder, writer = one.begin_transaction(), two.begin_transaction()
        holder.run("MATCH (gate:Gate) SET gate.held = true").consume()
        writer.run(write).consume()
        writer.run("MATCH (gate:Gate) CREATE (gate)-[:PASSED]->()").consume()
        committing = pool.submit(writer.commit)
        try:
            eventually(server.blocked_transactions)
            yield
        finally:
            holder.rollback()
        committing.result()


@pytest.mark.every_release
@pytest.mark.parametrize(("slow", "quick"), [(LABEL, REFILTER), (REFILTER, LABEL), (LABEL, LINK)])
def test_a_label_and_an_edge_that_commit_side_by_side(jar, slow, quick):
    jar.run("CREATE (:P {key: 'a'})-[:LINK {live: false}]->({key: 'b'}), (:Gate)")
    # Neo4j locks only a sparse end of a relationship that changes.
    jar.run("MATCH (n {key: 'b'}) UNWIND range(1, 60) AS i CREATE (n)-[:OTHER]->()")
    index = jar.db.build("g", "LINK", "P", where={"live": True}, store="packed", allow_empty=True)
    with ThreadPoolExecutor(1) as pool, held_after_the_listener(jar, slow):
        # A rival that needs a lock of the held commit finishes after it.
        rival = pool.submit(jar.run, quick)
        eventually(lambda: rival.done() or jar.blocked_transactions() > 1)
        assert jar.value(ASK) == [False, False]
    rival.result()
    assert jar.value(ASK) == [True, True]
    index.refresh()
    assert index.status().drifts == 0


@pytest.mark.every_release
@pytest.mark.parametrize("bursts", [3, pytest.param(25, marks=pytest.mark.thorough)])
def test_bursts_of_rival_transactions(jar, bursts):
    rivals = Rivals(jar.db)
    for _ in range(bursts):
        rivals.burst()
    assert rivals.writes > bursts
    assert (rivals.wrong, rivals.differences) == ([], [])


def test_tracking_changes_no_answer(jar):
    values = [0.0, -0.0, 0, 1.5, math.nan, math.inf, 2**63 - 1, 2**63 - 2, 2.0**63, -(2**63), "0"]
    jar.run(
        "CREATE (a:Root) WITH a UNWIND $values AS w CREATE (a)-[:LINK {w: w}]->()", values=values
    )
    jar.db.build("g", "LINK", track="w", store="packed")
    signs = {"eq": "=", "ne": "<>", "gt": ">", "gte": ">=", "lt": "<", "lte": "<="}
    both = ", ".join(
        f"[hopcut.countDescendants('g', a, {{where: {{w: {{{name}: w}}}}}}),"
        f" COUNT {{ (a)-[r:LINK]->() WHERE r.w {sign} w }}]"
        for name, sign in signs.items()
    )
    for operand, counts in jar.run(f"MATCH (a:Root) UNWIND $v AS w RETURN w, [{both}]", v=values):
        assert [ours for ours, _ in counts] == [theirs for _, theirs in counts], operand


@pytest.mark.parametrize("told_apart_by", ["label", "property"])
def test_a_write_leaves_a_record_only_for_its_own_tenant(jar, told_apart_by):
    for tenant in range(3):
        own = {"labels": f"T{tenant}"} if told_apart_by == "label" else {"where": {"t": tenant}}
        jar.db.build(f"t{tenant}", "LINK", store="packed", allow_empty=True, **own)
    jar.run("CREATE (:T1)-[:LINK {t: 1}]->(:T1)")
    assert jar.value("MATCH (c:HopcutChange) RETURN count(c)") == 1
    assert [status.pending for status in jar.db.list()] == [0, 1, 0]


def test_the_budget_counts_tracked_values_that_are_pending(jar):
    jar.run("UNWIND range(1, 20) AS i CREATE (:Node {key: i})-[:LINK {s: 'a'}]->()")
    index = jar.db.build("g", "LINK", track="s", store="packed")
    jar.run("MATCH (n)-[r:LINK]->() SET r.s = n.key + $text", text="x" * 100_000)
    eventually(lambda: index.status().image_bytes > 2_000_000)
    assert index.status().state == "fresh", "a tracked property outdates no shortcut"
