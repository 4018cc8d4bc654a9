"""Every question through a fresh packed index, in turns with Neo4j's best query for it."""

from collections import defaultdict
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks import graphs
from benchmarks.harness import LOOK_UPS, Loaded, Question, agreed, fresh_server
from benchmarks.reporting import Section, figure, same_answers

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


def over_look_ups(loaded: Loaded) -> float:
    question = loaded.pair_test()
    ours, floor = loaded.in_turns(1, question.indexed, LOOK_UPS, **question.parameters)
    return ours.over(floor).median


def measure(loaded: Loaded, cells: dict[str, list[Any]], section: Section) -> None:
    name, status = loaded.name, loaded.build(store="packed").status()
    for title, asked in questions(loaded).items():
        ways = loaded.in_turns(asked.items, asked.built_in, asked.indexed, **asked.parameters)
        theirs, ours = same_answers(ways)
        faster = theirs.over(ours)
        cells[title].append(f"{figure(ours.median)} µs, **{faster}**")
        if title in TIMES_FASTER:
            least = graphs.by_kind(name, *TIMES_FASTER[title])
            section.at_least(f"{title}, {name}: times faster, at worst", min(faster.times), least)
    section.at_most(f"{PAIR}, {name}: over the look-ups", over_look_ups(loaded), 1.25)
    section.at_most(f"{PAIRS}, {name}: over its rows alone", pairs_over_rows(loaded), 1.5)
    allowed = 10 * (status.edges + status.shortcuts) + 32 * status.nodes
    section.at_most(f"image, {name}: share of its allowance", status.image_bytes / allowed, 1)
    loaded.build(store="packed", hops=8)
    most = graphs.by_kind(name, 1.5, 2, 1.5)
    section.at_most(f"{PAIR} at 8 hops, {name}: over the look-ups", over_look_ups(loaded), most)
    if loaded.served()["fromStore"] or loaded.served()["live"]:
        raise AssertionError(f"{name} was not answered from its image")


def run(folder: Path, section: Section) -> None:
    cells: dict[str, list[Any]] = defaultdict(list)
    with fresh_server() as bench:
        for loaded in [Loaded(bench, folder, name) for name in graphs.IN_NEO4J]:
            measure(loaded, cells, section)
    section.table(("question", *graphs.IN_NEO4J), [(title, *row) for title, row in cells.items()])
