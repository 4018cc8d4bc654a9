"""What a call sees in a query that also writes, beside what native Cypher sees."""

import pytest

from oracle import chain

RUNTIMES = ["slotted", "interpreted"]
ENDS = "MATCH (a:Node {key: e[0]}), (b:Node {key: e[1]}) "
# Each gives the rows of `node`, from `a`.
SETS = {
    "CALL hopcut.descendants('q', a) YIELD node": "MATCH (a)-[:LINK*]->(node) WHERE node <> a",
    "CALL hopcut.ancestors('q', a) YIELD node": "MATCH (a)<-[:LINK*]-(node) WHERE node <> a",
    "CALL hopcut.commonDescendants('q', [a]) YIELD node": (
        "MATCH (a)-[:LINK*]->(node) WHERE node <> a"
    ),
    "MATCH (node:Node) CALL hopcut.path('q', a, node) YIELD path": "MATCH (a)-[:LINK*0..]->(node)",
    "MATCH (n:Node) CALL hopcut.pairs('q', a, n) YIELD target AS node": (
        "MATCH (a)-[:LINK*0..]->(node)"
    ),
}
START = "UNWIND [['a2', 'b0'], ['b2', 'c0']] AS e " + ENDS
AROUND = {
    "after": START + "CREATE (a)-[:LINK]->(b) WITH a %s RETURN DISTINCT a.key, node.key",
    "before": START + "%s MERGE (a)-[:LINK]->(b) RETURN DISTINCT a.key, node.key",
    "row by row": (
        START + "CALL (a, b) { CREATE (a)-[:LINK]->(b) WITH a %s RETURN node } "
        "RETURN DISTINCT a.key, node.key"
    ),
}


@pytest.fixture
def rolled_back(any_jar):
    any_jar.db.load(chain(2, "a") + chain(2, "b") + chain(2, "c"))
    any_jar.db.build("q", "LINK")

    def rows(query):
        with any_jar.db.driver.session() as session, session.begin_transaction() as tx:
            found = sorted(tx.run(query).values())
            tx.rollback()
        return found

    return rows


@pytest.mark.every_release
@pytest.mark.parametrize("runtime", RUNTIMES)
def test_procedures_see_what_patterns_see(rolled_back, runtime):
    for ours, native in SETS.items():
        for name, query in AROUND.items():
            answers = [rolled_back(f"CYPHER runtime={runtime} {query % q}") for q in (ours, native)]
            assert answers[0] == answers[1], (name, ours)


@pytest.mark.parametrize("runtime", RUNTIMES)
def test_functions_see_what_patterns_see_in_the_two_safe_forms(rolled_back, runtime):
    last = "MATCH (z:Node {key: 'c2'}) "
    forms = {
        f"CREATE (a)-[:LINK]->(b) WITH collect(a) AS all UNWIND all AS a {last} RETURN a.key, %s": [
            True,
            True,
        ],
        "CALL (a, b) { CREATE (a)-[:LINK]->(b) WITH a "
        f"{last} RETURN %s AS found }} RETURN a.key, found": [False, True],
    }
    for form, expected in forms.items():
        for test in (
            "EXISTS { (a)-[:LINK*]->(z) }",
            "hopcut.reaches('q', a, z)",
            "hopcut.countDescendants('q', a) % 3 = 0 AND hopcut.countAncestors('q', z) > 2",
        ):
            rows = rolled_back(f"CYPHER runtime={runtime} {START}{form.replace('%s', test)}")
            assert [found for _, found in rows] == expected, (form, test)


def test_a_bare_function_sees_the_writes_made_so_far(rolled_back):
    """The rule in docs/guarantees.md. A pattern here would see both new edges in both rows."""
    query = (
        "MATCH (z:Node {key: 'c2'}), (a:Node {key: 'a2'}), (b:Node {key: 'b0'}),"
        " (c:Node {key: 'b2'}), (d:Node {key: 'c0'}) UNWIND [[a, b], [c, d]] AS e "
        "WITH z, e[0] AS x, e[1] AS y CREATE (x)-[:LINK]->(y) "
        "RETURN x.key, hopcut.reaches('q', x, z)"
    )
    assert rolled_back(query) == [["a2", False], ["b2", True]]


def test_a_query_that_only_reads_still_streams(jar):
    query = "EXPLAIN MATCH (a) CALL hopcut.descendants('q', a) YIELD node RETURN node LIMIT 1"
    assert "Eager" not in str(jar.db.driver.execute_query(query).summary.plan)
