"""The questions about a whole scope, in both engines, against NetworkX and on small graphs."""

import asyncio
import math

import pyarrow.parquet as pq
import pytest

import hopcut
from scope_answers import ENDS, assert_scope_questions, by_key, skip_refused
from worlds import OPTIONS, WEIGHTS, World, in_transaction

pytestmark = [pytest.mark.filterwarnings("ignore:Index 'q' is stale"), pytest.mark.same_schema]

BIKE = {
    "source": ["bike", "wheel", "bike"],
    "target": ["wheel", "bolt", "bolt"],
    "quantity": [2, 3, 4],
}
# The server, the world's shape and how its index is built.
SETUPS = {
    "tracked": ("jar", {"back": 0}, {"track": WEIGHTS, "store": "packed"}),
    "untracked": ("jar", {"types": ["A", "<B", "<C>"]}, {"mode": "peel"}),
    "no image": ("no_image", {"back": 0, "types": ["A", "<B", "<C>"]}, {}),
    "no plugin": ("plain", {"back": 0, "types": ["A", "<B", "<C>"]}, {}),
}


def built(request, setup, seed):
    name, shape, settings = SETUPS[setup]
    server = request.getfixturevalue(name)
    world = World(server.run, seed, nodes=14, **shape)
    return server, world, server.db.build("q", world.types, "Node", **settings)


@pytest.mark.parametrize("setup", SETUPS)
@pytest.mark.every_release
def test_fresh_stale_and_under_own_writes(request, setup):
    server, world, index = built(request, setup, 1)
    filters = ["where_by_type", "avoid_labels", "stop_labels", "max_hops"]

    def ask(questions, **settings):
        for ends in ENDS:
            world.repeat_draws(filters)
            assert_scope_questions(questions, world, filters, ends, **settings)

    for ends in ENDS:
        assert_scope_questions(index, world, [], ends)
    world.change(server.run, replaced=2)
    ask(index)
    with in_transaction(server) as (tx, run):
        world.change(run, replaced=2)
        ask(index.within(tx), refused=skip_refused)


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(2, 4))
@pytest.mark.parametrize("setup", SETUPS)
def test_random_filters(request, setup, seed):
    server, world, index = built(request, setup, seed)

    def ask(questions, combinations, **settings):
        for names in combinations:
            for ends in ENDS:
                assert_scope_questions(questions, world, names, ends, **settings)

    # Each seed takes every other option alone.
    ask(index, [[name] for name in OPTIONS[seed % 2 :: 2]] if server.jar else world.combinations(1))
    world.change(server.run, replaced=2)
    ask(index, world.combinations(4 if server.jar else 1))
    with in_transaction(server) as (tx, run):
        world.change(run, replaced=2)
        ask(index.within(tx), world.combinations(4 if server.jar else 1), refused=skip_refused)


def test_estimated_counts_keep_to_their_error(server):
    nodes, error = 1500, 0.25
    server.db.load([(at, at + 1) for at in range(nodes - 1)])
    found = by_key(server.db.build("q", "LINK", store="packed").counts(error=error))
    exact = {at: (nodes - 1 - at, at) for at in range(nodes)}
    assert found != exact and found.keys() == exact.keys()
    assert all(found[at] == pytest.approx(exact[at], rel=error) for at in exact)


def test_a_weight_that_is_text_is_told_how_to_become_a_number(server):
    server.db.load(BIKE | {"quantity": ["2", "3", "4"]})
    index = server.db.build("q", "LINK", track="quantity")
    with pytest.raises(hopcut.HopcutError, match="--column-type quantity=float"):
        index.roll_up(sources="bike", weight="quantity")


def test_empty_scopes_keep_their_columns(server):
    server.db.load(BIKE)
    index = server.db.build("q", "LINK")
    for question in (index.edges, index.roll_up, index.dominators):
        for ends in ({"sources": []}, {"sources": "bolt", "targets": "bike"}):
            assert question(**ends).schema == question().schema and not len(question(**ends))
    assert by_key(index.levels(sources="bolt")).keys() == {"bolt"}


def test_bad_weights_and_cycles_are_named(server):
    server.db.load(BIKE)
    index = server.db.build("q", "LINK")

    def roll_up(quantity, **options):
        server.run("MATCH ({key: 'wheel'})-[r:LINK]->() SET r.quantity = $q", q=quantity)
        return by_key(index.roll_up(sources="bike", weight="quantity", **options))["bolt"]

    assert roll_up(3) == (10,)
    for bad in (None, "3", math.nan):
        with pytest.raises(hopcut.HopcutError, match=r"(?s)(?=.*quantity)(?=.*wheel).*bolt"):
            roll_up(bad)
        assert roll_up(bad, default_weight=1) == (6,)
    for huge, message in ((math.inf, "infinite"), (1.5e308, "overflow")):
        with pytest.raises(hopcut.HopcutError, match=message):
            roll_up(huge, default_weight=1)
    server.run("MATCH (a {key: 'bolt'}), (b {key: 'bike'}) CREATE (a)-[:LINK {quantity: 1}]->(b)")
    with pytest.raises(hopcut.HopcutError, match=r"cycle.*(bike -> .*bolt|bolt -> bike)"):
        roll_up(3)
    assert roll_up(1, along="sum", across="min") == (3,)
    with in_transaction(server) as (tx, _), pytest.raises(hopcut.HopcutError, match="cycle"):
        index.within(tx).roll_up(sources="bike")


def test_wrong_options_are_named(jar):
    jar.db.load(BIKE)
    index = jar.db.build("q", "LINK")
    for question, options, message in (
        (index.levels, {"max_hops": 2}, "needs sources or targets"),
        (index.roll_up, {"along": "prodcut"}, "Did you mean 'product'"),
        (index.roll_up, {"default_weight": 1}, "needs a weight"),
        (index.counts, {"error": 1}, "above 0 and below 1"),
        (index.edges, {"source": "bike"}, "Did you mean 'sources'"),
    ):
        with pytest.raises(hopcut.UsageError, match=message):
            question(**options)
    with pytest.raises(hopcut.NotFoundError, match="Unknown key 'bikes'"):
        index.counts(sources="bikes")


def test_from_asyncio(server):
    server.db.load(BIKE)
    blocking = server.db.build("q", "LINK")
    names = ("edges", "levels", "counts", "roll_up", "dominators", "redundant")

    async def ask():
        async with hopcut.connect_async(server.uri, password=server.password) as db:
            index = await db.index("q")
            return await asyncio.gather(*(getattr(index, name)() for name in names))

    for name, table in zip(names, asyncio.run(ask()), strict=True):
        assert len(table) and table == getattr(blocking, name)()


def test_the_command_line(jar, tmp_path):
    jar.db.load(BIKE)
    jar.db.build("q", "LINK")

    def lines(*arguments):
        return jar.cli(*arguments).stdout.splitlines()

    assert lines("counts", "q", "--by", "ancestors", "--top", 2) == [
        "key,descendants,ancestors",
        "bolt,0,2",
        "wheel,1,1",
    ]
    order = lines("levels", "q", "--by", "height", "--reverse")[1:]
    assert [line.split(",")[0] for line in order] == ["bolt", "wheel", "bike"]
    assert lines("redundant", "q") == ["source,target,type", "bike,bolt,LINK"]
    assert lines("dominators", "q", "--avoid-edge", "bike", "bolt", "--top", 3)[1:] == [
        "bike,,2",
        "wheel,bike,1",
        "bolt,wheel,0",
    ]
    parts = ("roll-up", "q", "--source", "bike", "--weight", "quantity", "--top", 1)
    assert jar.json(*parts) == [{"key": "bolt", "value": 10}]
    jar.cli(*parts, "--out", tmp_path / "parts.parquet")
    assert pq.read_table(tmp_path / "parts.parquet").to_pylist() == jar.json(*parts)
    cheapest = jar.json("path", "q", "bike", "bolt", "--weight", "quantity")
    assert cheapest == {"path": ["bike", "bolt"]}
    assert "needs sources" in jar.cli("edges", "q", "--max-hops", 1, status=2).stderr
