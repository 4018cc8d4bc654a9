"""Every option of a question, alone and together, against NetworkX on seeded random graphs."""

import pytest

import hopcut
from path_answers import assert_path_questions
from worlds import OPTIONS, World, in_transaction

pytestmark = [pytest.mark.filterwarnings("ignore:Index 'q' is stale"), pytest.mark.same_schema]

SETUPS = {
    "tracked": ("jar", ["A", "B"], {"track": ["at", "by"]}),
    "half tracked": (
        "jar",
        ["A", "<B", "<C>"],
        {"track": "at", "store": "packed", "hops": 4, "prune": True},
    ),
    "untracked": ("jar", ["A", "B"], {"mode": "peel"}),
    "no image": ("no_image", ["A", "<B"], {}),
    "no plugin": ("plain", ["A", "B"], {}),
}
# Between them they have every option, and each still leaves some paths.
HALVES = (
    ["types", "avoid_edges", "stop_at", "max_hops", "node_where"],
    ["where", "where_by_type", "avoid", "avoid_labels", "stop_labels", "include_self"],
)


@pytest.fixture(
    params=[
        pytest.param("tracked", marks=pytest.mark.every_release),
        "half tracked",
        "no plugin",
        *(pytest.param(name, marks=pytest.mark.thorough) for name in ("untracked", "no image")),
    ]
)
def setup(request):
    name, types, settings = SETUPS[request.param]
    server = request.getfixturevalue(name)
    world = World(server.run, len(settings), types)
    return server, world, server.db.build("q", types, "Node", **settings)


def test_fresh_stale_and_under_own_writes(setup):
    server, world, index = setup

    def ask(questions):
        for names in HALVES:
            world.repeat_draws(names)
            assert_path_questions(questions, world, names)

    ask(index)
    world.change(server.run)
    ask(index)
    with in_transaction(server) as (tx, run):
        world.change(run)
        ask(index.within(tx))


@pytest.mark.thorough
def test_each_option_alone_and_in_random_company(setup):
    server, world, index = setup
    for names in [*([name] for name in OPTIONS), OPTIONS]:
        assert_path_questions(index, world, names)
    rounds = 3 if server.jar else 1
    for _ in range(rounds):
        world.change(server.run)
        for names in [["where"], *world.combinations(2)]:
            assert_path_questions(index, world, names)
    with in_transaction(server) as (tx, run):
        world.change(run)
        for names in [["where"], *world.combinations(rounds)]:
            assert_path_questions(index.within(tx), world, names)


@pytest.mark.thorough
@pytest.mark.parametrize(
    "names",
    [
        ["where", "node_where", "stop_at", "stop_labels", "avoid", "avoid_edges"],
        ["include_self"],
    ],
    ids=["filtered", "whole"],
)
def test_types_that_go_different_ways_without_the_plugin(plain, names):
    world = World(plain.run, 7, ["A", "<B", "<C>"])
    assert_path_questions(plain.db.build("q", world.types, store="packed"), world, names)


def test_between_never_passes_through_a_stop_that_is_another_source(server):
    server.db.load([("a", "stop"), ("stop", "end")])
    index = server.db.build("q", "LINK")
    assert index.between(["a", "stop"], "end", stop_at="stop") == {"stop", "end"}


def test_a_relationship_to_avoid_may_come_from_the_driver(server):
    server.db.load({"source": list("aab"), "target": list("bbc"), "n": [1, 2, 3]})
    index = server.db.build("q", "LINK")
    first, second = (server.value("MATCH ()-[r:LINK {n: $n}]->() RETURN r", n=n) for n in (1, 2))
    for asked in (index, index.snapshot()):
        assert asked.reaches("a", "c", avoid=first)
        assert not asked.reaches("a", "c", avoid=[first, second])
        assert asked.descendants("a", avoid=asked.edges(sources="b").to_pylist()) == {"b"}
        with pytest.raises(hopcut.NotFoundError, match="no relationship from 'b' to 'a'"):
            asked.reaches("a", "c", avoid={"source": "b", "target": "a"})


def test_no_type_at_all_leaves_no_edge(server):
    server.db.load([("a", "b"), ("b", "a")])
    index = server.db.build("q", "LINK")
    assert not index.reaches("a", "b", types=[]) and index.reaches("a", "a", types=[])
    assert index.cycles(types=[]) == [] and not len(index.descendant_paths("a", types=[]))


def test_wrong_options_are_named(server):
    server.db.load([("a", "b")])
    index = server.db.build("q", "LINK")
    for options, message in (
        ({"where": {"at": {"gtee": 1}}}, "Did you mean 'gte'"),
        ({"where": {"at": {"orMissing": True}}}, "no operator"),
        ({"where": {"at": None}}, "strings, numbers"),
        ({"node_where": {"key": {"startsWith": 1}}}, "text"),
        ({"types": ["LINKS"]}, "Did you mean 'LINK'"),
        ({"where_by_type": {"LINKS": {"at": 1}}}, "Did you mean 'LINK'"),
        ({"stopAt": "a"}, "Did you mean 'stop_at'"),
        ({"weight": "cost"}, "does not take the option 'weight'"),
        ({"avoid": {"from": "a"}}, "a source, a target"),
    ):
        with pytest.raises(hopcut.UsageError, match=message):
            index.descendants("a", **options)


def test_the_command_line(jar):
    edges = {"source": list("abac"), "target": list("bdcd"), "at": [1, 5, 20, 100]}
    jar.db.load(edges | {"type": ["X", "X", "X", "Y"]})
    jar.cli(
        "build", "q", "--type", "X", "--type", "Y", "--track", "at", "--where-by-type", "Y:at?>=20"
    )
    assert jar.json("status", "q")["where_by_type"] == {
        "Y": {"at": {"gte": [20], "orMissing": True}}
    }
    assert jar.json("distance", "q", "a", "d", "--where", "at>=20")["distance"] == 2
    assert jar.cli("distance", "q", "a", "d", "--type", "Y").stdout == "none\n"
    between = jar.json("between", "q", "--source", "a", "--target", "d", "--node-where", "key!=b")
    assert between == {"between": ["a", "c", "d"]}
    paths = jar.cli("descendants", "q", "c", "--paths", "--where", '{"at": {"gt": 50}}').stdout
    assert paths.splitlines()[1] == 'd,1,"[""c"", ""d""]","[""Y""]"'
    assert jar.json("ancestors", "q", "d", "--stop-at", "b", "--avoid", "c", "--include-self") == {
        "ancestors": ["b", "d"]
    }
