"""Conditions follow Cypher's own comparisons, wherever they are tested."""

import datetime as dt
import logging
from zoneinfo import ZoneInfo

import neo4j
import pytest

import hopcut
from servers import eventually

pytestmark = pytest.mark.same_schema

STORED = (
    "[1, 2, 2.0, 2.5, -0.0, 0.0 / 0.0, 9007199254740993, true, false, '', 'a', 'ab', 'b', '2',"
    " '😀', date('2020-01-01'), date('2021-06-01'), datetime('2020-01-01T12:00Z'),"
    " datetime('2020-01-01T14:00+01:00[Europe/Oslo]'), localdatetime('2020-01-01T12:00'),"
    " localtime('10:30'), time('10:30+02:00'), duration('P1D'), point({x: 1, y: 2}), ['a', 'c'],"
    " [2, 3], null]"
)
NOON = dt.datetime(2020, 1, 1, 12)
OSLO = dt.datetime(2020, 1, 1, 14, tzinfo=ZoneInfo("Europe/Oslo"))
CASES = [
    (2, "r.v = 2"),
    ([0, "ab", True], "r.v IN [0, 'ab', true]"),
    ({"ne": 2}, "r.v <> 2"),
    ({"gte": 0, "lt": 2.5}, "0 <= r.v < 2.5"),
    ({"gt": 9007199254740992}, "r.v > 9007199254740992"),
    ({"lte": "ab", "orMissing": True}, "r.v <= 'ab' OR r.v IS NULL"),
    ({"gt": False}, "r.v > false"),
    ({"startsWith": "a"}, "r.v STARTS WITH 'a'"),
    ({"has": ["c", 3]}, "'c' IN r.v OR 3 IN r.v"),
    ({"eq": [], "orMissing": True}, "r.v IS NULL"),
    ({"gt": dt.date(2020, 1, 1)}, "r.v > date('2020-01-01')"),
    ({"gte": NOON}, "r.v >= localdatetime('2020-01-01T12:00')"),
    ({"gt": NOON.replace(tzinfo=dt.UTC)}, "r.v > datetime('2020-01-01T12:00Z')"),
    (OSLO, "r.v = datetime('2020-01-01T14:00[Europe/Oslo]')"),
    ({"lt": dt.time(11)}, "r.v < localtime('11:00')"),
    (dt.timedelta(days=1), "r.v = duration('P1D')"),
]


def store_values(server, first):
    server.run(
        f"MERGE (hub:Node {{key: 'hub'}}) WITH hub, {STORED} AS values "
        "UNWIND range(0, size(values) - 1) AS at "
        "CREATE (hub)-[r:LINK]->(:Node {key: $first + at}) SET r.v = values[at]",
        first=first,
    )


def expected(server, test):
    return set(server.value(f"MATCH ()-[r:LINK]->(n) WHERE {test} RETURN collect(n.key)"))


@pytest.mark.every_release
@pytest.mark.filterwarnings("ignore:Index .* is stale")
@pytest.mark.parametrize(
    ("fixture", "cases"),
    [
        pytest.param("jar", CASES, id="plugin"),
        # Without the plugin, Neo4j plans each condition anew.
        pytest.param("plain", CASES[1::4], id="no plugin, some"),
        pytest.param("plain", CASES, id="no plugin, all", marks=pytest.mark.thorough),
    ],
)
def test_in_questions_and_in_builds(request, fixture, cases):
    server = request.getfixturevalue(fixture)
    store_values(server, 0)
    tracked, untracked = (server.db.build(n, "LINK", track=t) for n, t in (("a", "v"), ("b", ())))
    built = [
        server.db.build(f"q{at}", "LINK", "Node", where={"v": condition}, store="packed")
        for at, (condition, _) in enumerate(cases)
    ]
    for more in (False, True):
        if more:
            store_values(server, 100)
            server.run("MATCH ()-[r:LINK]->(n) WHERE n.key IN [0, 12] SET r.v = 2")
        for index, (condition, test) in zip(built, cases, strict=True):
            wanted = expected(server, test)
            assert wanted and index.descendants("hub") == wanted, test
            for whole in (tracked, untracked):
                assert whole.descendants("hub", where={"v": condition}) == wanted, test


def test_a_tracked_change_leaves_the_index_fresh_and_the_filter_right(jar):
    jar.db.load({"source": ["a"], "target": ["b"], "at": [1]})
    index = jar.db.build("q", "LINK", track="at")
    jar.run("MATCH ()-[r:LINK]->() SET r.at = 7")
    with jar.answering_from("image"):
        assert index.reaches("a", "b", where={"at": 7}) and not index.reaches(
            "a", "b", where={"at": 1}
        )
    assert (index.status().state, index.status().track) == ("fresh", ["at"])


def test_cypher_names_wrong_conditions(jar):
    jar.db.load([("a", "b")])
    jar.db.build("q", "LINK")
    for config, message in (
        ("{where: {at: {gtee: 1}}}", "Did you mean 'gte'"),
        ("{where: {at: {gt: {x: 1}}}}", "cannot compare"),
        ("{whereByType: {LINKS: {at: 1}}}", "Did you mean 'LINK'"),
        ("{nodeWhere: 5}", "must be a map"),
    ):
        with pytest.raises(neo4j.exceptions.ClientError, match=message):
            jar.run(f"MATCH (a {{key: 'a'}}) RETURN hopcut.countDescendants('q', a, {config})")


def test_a_type_that_a_condition_empties_is_told_of(server, caplog):
    server.db.load(
        {"source": ["a", "b"], "target": ["b", "c"], "type": ["X", "Y"], "on": [1, None]}
    )
    with caplog.at_level(logging.WARNING, "hopcut"):
        server.db.build("q", ["X", "Y"], where_by_type={"X": {"on": 1}})
        assert not caplog.text
        server.db.build("q", ["X", "Y"], where={"on": 1})
    assert "No Y relationship" in caplog.text and "whereByType" in caplog.text


@pytest.mark.filterwarnings("ignore:Index 'q' is stale")
def test_an_index_from_the_first_day(server):
    with pytest.raises(hopcut.NotFoundError, match="--allow-empty"):
        server.db.build("q", "UNBORN")
    index = server.db.build("q", "UNBORN", "Fresh", key="name", track="at", allow_empty=True)
    server.run("CREATE (:Fresh {name: 'a'})-[:UNBORN {at: 1}]->(:Fresh {name: 'b'})")
    assert index.descendants("a", where={"at": 1}) == {"b"}


def test_a_queued_build_takes_every_option(jar):
    jar.run("CREATE (:P {a: 1, b: 2})-[:T {on: date('2020-01-01')}]->(:P {a: 1, b: 3})")
    jar.run(
        "CALL hopcut.build('q', {types: ['T'], whereByType: {T: {on: {lt: date('2021-01-01')}}}, "
        "key: ['a', 'b'], track: ['on'], acyclic: true, prune: true, store: 'packed'})"
    )
    worker = jar.spawn("watch")
    try:
        eventually(lambda: [each for each in jar.db.list() if each.state == "fresh"])
    finally:
        worker.terminate()
        worker.wait()
    status = jar.db.status("q")
    assert status.where_by_type == {"T": {"on": {"lt": [dt.date(2021, 1, 1)]}}}
    assert (status.key, status.track, status.acyclic, status.prune) == (
        ["a", "b"],
        ["on"],
        True,
        True,
    )
    assert jar.db.index("q").descendants((1, 2)) == {(1, 3)}
    assert jar.value("MATCH (i:HopcutIndex) RETURN i.format") == 2


def test_a_stored_list_is_a_list_of_operands(jar):
    jar.db.load({"source": ["a"] * 3, "target": ["b", "c", "d"], "tenant": [1, 2, 3]})
    jar.run("CREATE (:User {tenants: [1, 2], types: ['LINK']})")
    jar.db.build("q", "LINK")
    query = "MATCH (u:User), (a {key: 'a'}) RETURN hopcut.countDescendants('q', a, %s)"
    assert jar.value(query % "{where: {tenant: u.tenants}, types: u.types}") == 2
    assert jar.value(query % "{where: {tenant: {ne: u.tenants}}}") == 1


def test_a_filter_on_an_unused_name_warns(jar):
    jar.run("CREATE (:Node {key: 'a'})-[:LINK {since: 1}]->(:Node:Sanitizer {key: 'b'})")
    jar.db.build("q", "LINK")
    told = jar.cli("reaches", "q", "a", "b", "--avoid-label", "Sanitiser", "--where", "sinse>0")
    assert "Did you mean 'Sanitizer'" in told.stderr and "Did you mean 'since'" in told.stderr
