"""Every question through a fresh index, beside Neo4j's best built-in before any index is built."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import graphs
from benchmarks.harness import EACH_PAIR, LOOK_UPS, Loaded, Measured, Question, agreed, fresh_server
from benchmarks.reporting import Section, figure
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.storage import catalog, images

PAIR, PAIRS = "`reaches`", "`pairs`, 100 by 100"
TIMES_FASTER = {
    "`path`, one exists": (20, 5, 1.5),
    "`countDescendants`": (25, 8, 1),
    "`descendants`, every row": (3, 4, 1),
}
EACH = "UNWIND $keys AS key MATCH (a:{label} {key: key}) "
BOTH = "UNWIND $pairs AS pair MATCH (a:{label} {key: pair[0]}) MATCH (b:{label} {key: pair[1]}) "
LISTS = (
    "WITH COLLECT { MATCH (n:{label}) WHERE n.key IN $sources RETURN n } AS sources, "
    "COLLECT { MATCH (n:{label}) WHERE n.key IN $targets RETURN n } AS targets "
)
# As many rows as `pairs` gives, with no test.
ROWS_ALONE = (
    LISTS + "UNWIND sources AS source UNWIND targets AS target WITH * LIMIT $rows RETURN count(*)"
)


def questions(loaded: Loaded) -> dict[str, Question]:
    few = 30 if loaded.name in graphs.DEEP else 300
    keys = np.random.default_rng(1).choice(loaded.keys, 500, replace=False).tolist()
    asked = {PAIR: loaded.pair_test()}
    for name, pairs in (("one exists", loaded.yes), ("none exists", loaded.no)):
        asked[f"`path`, {name}"] = Question(
            BOTH + "MATCH path = shortestPath((a)-[:{type}*0..]->(b)) RETURN sum(length(path))",
            BOTH + "CALL hopcut.path('{index}', a, b) YIELD path RETURN sum(length(path))",
            len(pairs),
            {"pairs": pairs},
        )
    around = "CALL (a) { MATCH (a)-[:{type}*0..]->(n) RETURN %s } "
    asked["`countDescendants`"] = Question(
        EACH + around % "count(DISTINCT n) - 1 AS found" + "RETURN sum(found)",
        EACH + "RETURN sum(hopcut.countDescendants('{index}', a))",
        few,
        {"keys": keys[:few]},
    )
    asked["`descendants`, every row"] = Question(
        EACH + around % "DISTINCT n" + "RETURN count(n) - size($keys)",
        EACH + "CALL hopcut.descendants('{index}', a) YIELD node RETURN count(node)",
        few,
        {"keys": keys[:few]},
    )
    asked["`commonAncestors` of two"] = Question(
        BOTH
        + "CALL (a, b) { UNWIND [a, b] AS end CALL (end) { MATCH (end)<-[:{type}*0..]-(n) RETURN"
        " DISTINCT n } WITH n, count(*) AS ends WHERE ends = 2 AND n <> a AND n <> b RETURN n }"
        " RETURN count(*)",
        BOTH + "CALL hopcut.commonAncestors('{index}', [a, b]) YIELD node RETURN count(*)",
        few // 2,
        {"pairs": list(zip(keys[: few // 2], keys[few // 2 : few], strict=True))},
    )
    asked[PAIRS] = Question(
        LISTS
        + f"UNWIND sources AS a {around % 'DISTINCT n'} WITH n WHERE n IN targets RETURN count(*)",
        LISTS + "CALL hopcut.pairs('{index}', sources, targets) YIELD source RETURN count(*)",
        1,
        {"sources": keys[:100], "targets": keys[100:200]},
    )
    return asked


def pairs_over_rows(loaded: Loaded) -> float:
    question = questions(loaded)[PAIRS]
    question.parameters["rows"] = loaded.time(question, question.indexed, seconds=0)[0][1]
    ours, rows = agreed(*loaded.time(question, question.indexed, ROWS_ALONE))
    return ours / rows


def over_look_ups(loaded: Loaded, before: Measured) -> tuple[float, float]:
    question = loaded.pair_test()
    ours, (floor, _) = loaded.time(question, question.indexed, LOOK_UPS, seconds=2.5)
    return agreed(ours, before)[0], floor


def from_the_image(
    loaded: Loaded, before: dict[str, Measured], cells: dict[str, list[Any]], section: Section
) -> None:
    name, status = loaded.name, loaded.bench.db.status(loaded.index)
    for title, question in questions(loaded).items():
        theirs, ours = agreed(before[title], *loaded.time(question, question.indexed))
        cells[title].append(f"{figure(theirs)} / **{figure(ours)}**")
        if title in TIMES_FASTER:
            least = graphs.by_kind(name, *TIMES_FASTER[title])
            section.at_least(f"{title}, {name}: times faster", theirs / ours, least)
    ours, floor = over_look_ups(loaded, before[PAIR])
    cells["two look-ups by key alone"].append(floor)
    section.at_most(f"{PAIR}, {name}: over the look-ups", ours / floor, 1.25)
    section.at_most(f"{PAIRS}, {name}: over its rows alone", pairs_over_rows(loaded), 1.5)
    allowed = 10 * (status.edges + status.shortcuts) + 32 * status.nodes
    section.at_most(f"image, {name}: share of its allowance", status.image_bytes / allowed, 1)
    if loaded.served()["fromStore"] or loaded.served()["live"]:
        raise AssertionError(f"{name} was not answered from its image")


def other_ways(all_loaded: list[Loaded], before: dict[str, Any], section: Section) -> None:
    """With no room for an image, and with no use of the jar."""
    bench = all_loaded[0].bench
    bench.stop()
    (bench.local.home / "extra.conf").write_text(f"{images.SETTING}=0")
    bench.start()
    cells = defaultdict(list)
    for loaded in all_loaded:
        images.settle(bench.connection, loaded.index)
        asked = questions(loaded)
        loaded.time(asked[PAIR], asked[PAIR].indexed, seconds=3)
        for title in (PAIR, "`countDescendants`", PAIRS):
            ours = loaded.time(asked[title], asked[title].indexed)
            cells[f"{title}, from the store"].append(agreed(*ours, before[loaded.name][title])[0])
        plain = PlainCypher(catalog.get(bench.connection, loaded.index), True).reaches()
        ours = loaded.time(asked[PAIR], f"{EACH_PAIR} {plain} WHERE reaches RETURN collect(row)")
        cells[f"{PAIR} in plain Cypher"].append(agreed(*ours, before[loaded.name][PAIR])[0])
    section.text("With no room for an image, and without the jar:")
    section.table(("µs", *graphs.IN_NEO4J), [(title, *row) for title, row in cells.items()])


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)
    with fresh_server() as bench:
        all_loaded = [Loaded(bench, folder, name) for name in graphs.IN_NEO4J]
        before = {
            each.name: {t: each.time(q, q.built_in)[0] for t, q in questions(each).items()}
            for each in all_loaded
        }
        for loaded in all_loaded:
            name = loaded.name
            loaded.build(hops=8, store="packed")
            ours, floor = over_look_ups(loaded, before[name][PAIR])
            most = graphs.by_kind(name, 1.5, 2, 1.5)
            section.at_most(f"{PAIR} at 8 hops, {name}: over the look-ups", ours / floor, most)
            loaded.build()
            from_the_image(loaded, before[name], cells, section)
        section.text("Microseconds for Neo4j / **hopcut**, with the default index:")
        section.table(("question", *graphs.IN_NEO4J), [(t, *row) for t, row in cells.items()])
        other_ways(all_loaded, before, section)
