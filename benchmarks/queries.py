"""Every question through a fresh index, beside Neo4j's best built-in for it."""

from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from benchmarks import graphs
from benchmarks.harness import REACHES, SHORTEST_PATH, Loaded, agreed, fresh_server
from benchmarks.reporting import Section
from hopcut.store import catalog
from hopcut.store.plain import Plain

PAIR_GOALS = {
    "hpo": 0.8,
    "debian": 3,
    "arxiv": 10,
    "circuit-multiplier": 10,
    "circuit-div": 400,
    "git-history": 400,
}
SET_GOALS = {
    "`pairs`, 100 by 100": {
        "arxiv": 10,
        "circuit-multiplier": 10,
        "circuit-div": 100,
        "git-history": 100,
    },
    "count descendants": {"arxiv": 4, "circuit-div": 4, "git-history": 4},
    "`path`, none exists": {"circuit-div": 200, "git-history": 200},
}
EACH = "UNWIND $keys AS key MATCH (a:{label} {key: key}) "
BOTH = "UNWIND $pairs AS pair MATCH (a:{label} {key: pair[0]}) MATCH (b:{label} {key: pair[1]}) "
LISTS = (
    "WITH COLLECT { MATCH (n:{label}) WHERE n.key IN $sources RETURN n } AS sources, "
    "COLLECT { MATCH (n:{label}) WHERE n.key IN $targets RETURN n } AS targets "
)


class Question(NamedTuple):
    built_in: str
    indexed: str
    items: int
    parameters: dict[str, Any]


def questions(loaded: Loaded) -> dict[str, Question]:
    few = 30 if loaded.name in graphs.DEEP else 300
    keys = np.random.default_rng(1).choice(loaded.keys, 500, replace=False).tolist()
    asked = {
        "`pairs`, 100 by 100": Question(
            LISTS
            + "UNWIND sources AS a CALL (a) { MATCH (a)-[:{type}*0..]->(n) RETURN DISTINCT n } "
            "WITH n WHERE n IN targets RETURN count(*)",
            LISTS + "CALL hopcut.pairs('{index}', sources, targets) YIELD source RETURN count(*)",
            1,
            {"sources": keys[:100], "targets": keys[100:200]},
        )
    }
    for name, arrow in (("descendants", "-[:{type}*0..]->"), ("ancestors", "<-[:{type}*0..]-")):
        asked[f"count {name}"] = Question(
            EACH
            + f"CALL (a) {{ MATCH (a){arrow}(n) RETURN count(DISTINCT n) - 1 AS found }} RETURN"
            " sum(found)",
            EACH + f"CALL hopcut.{name}('{{index}}', a) YIELD node RETURN count(*)",
            few,
            {"keys": keys[:few]},
        )
    asked["common ancestors"] = Question(
        BOTH
        + "CALL (a, b) { UNWIND [a, b] AS end CALL (end) { MATCH (end)<-[:{type}*0..]-(n) RETURN"
        " DISTINCT n } WITH n, count(*) AS ends WHERE ends = 2 AND n <> a AND n <> b RETURN n }"
        " RETURN count(*)",
        BOTH + "CALL hopcut.commonAncestors('{index}', [a, b]) YIELD node RETURN count(*)",
        few // 2,
        {"pairs": list(zip(keys[: few // 2], keys[few // 2 : few], strict=True))},
    )
    for name, pairs in (("none exists", loaded.no[:200]), ("one exists", loaded.yes[:200])):
        asked[f"`path`, {name}"] = Question(
            BOTH + "MATCH path = shortestPath((a)-[:{type}*0..]->(b)) RETURN sum(length(path))",
            BOTH + "CALL hopcut.path('{index}', a, b) YIELD path RETURN sum(length(path))",
            len(pairs),
            {"pairs": pairs},
        )
    return asked


def time_question(loaded: Loaded, question: Question, query: str) -> tuple[float, Any]:
    return loaded.time(query, question.items, 1.0, **question.parameters)


def against_both(section: Section, title: str, after: float, before: float, goal: float) -> None:
    """Shortcuts slow Neo4j's own search, so the search before the build is the harder peer."""
    section.at_least(f"{title}: times faster, on the indexed database", after, goal)
    section.at_least("the same, against the search before the build", before, goal)


def run(folder: Path, section: Section) -> None:
    pair_rows, set_rows, peel_rows, bounds = [], [], [], {}
    with fresh_server() as bench:
        for name in graphs.IN_NEO4J:
            loaded = Loaded(bench, folder, name)
            warm_up = 10.0 if name == graphs.IN_NEO4J[0] else 2.0
            before = loaded.time_pairs(SHORTEST_PATH, seconds=warm_up)
            size = loaded.build().status().shortcuts
            plain = Plain(catalog.get(bench.connection, loaded.index), True).reaches()
            untouched, ours, beside, without_jar = agreed(
                before,
                loaded.time_pairs(REACHES, seconds=warm_up),
                loaded.time_pairs(SHORTEST_PATH),
                loaded.time_pairs(f"{plain} WITH row WHERE reaches"),
            )
            floor, _ = loaded.time_pairs("")
            pair_rows.append((name, size, floor, ours, without_jar, untouched, beside))
            goals = [("`hopcut.reaches`", ours, PAIR_GOALS[name])]
            goals += [("plain Cypher", without_jar, 200)] * (name in graphs.DEEP)
            for way, time, goal in goals:
                against_both(section, f"{way}, {name}", beside / time, untouched / time, goal)
            for title, question in questions(loaded).items():
                theirs, mine = agreed(*(time_question(loaded, question, q) for q in question[:2]))
                set_rows.append((f"{title}, {name}", theirs, mine, theirs / mine))
                if least := SET_GOALS.get(title, {}).get(name):
                    section.at_least(f"{title}, {name}: times faster", theirs / mine, least)
            bounds[name] = [(size, ours, "2")]
            for hops in (4, 8, 16) if name in (*graphs.DEEP, "debian") else ():
                bench.db.drop(loaded.index)
                size = loaded.build(hops=hops).status().shortcuts
                _, time = agreed(before, loaded.time_pairs(REACHES))
                bounds[name].append((size, time, str(hops)))
                if hops == 8 and name in graphs.DEEP:
                    beside, _ = loaded.time_pairs(SHORTEST_PATH)
                    title = f"`hopcut.reaches` at 8 hops, {name}"
                    against_both(section, title, beside / time, untouched / time, 50)
            if name in ("hpo", "debian", "arxiv"):
                bench.db.drop(loaded.index)
                built = loaded.build(mode="peel", hops=4).result
                assert built is not None
                _, time = agreed(before, loaded.time_pairs(REACHES))
                peel_rows.append((name, built.shortcuts, built.timings["total"], time, untouched))
            print(name, pair_rows[-1], set_rows[-6:], bounds[name], peel_rows[-1:], flush=True)

    section.text("Microseconds per pair test, with `hub` at 2 hops:")
    header = ("graph", "shortcuts", "look-ups alone", "`hopcut.reaches`", "plain Cypher")
    section.table((*header, "`shortestPath` before the build", "and after"), pair_rows)
    section.text("Microseconds per question, both on the indexed database:")
    section.table(("question", "built-in", "hopcut", "times faster"), set_rows)
    section.at_least(
        "any of these questions, on any graph: times faster", min(row[3] for row in set_rows), 0.8
    )
    lines = {name: points for name, points in bounds.items() if len(points) > 1}
    section.plot(
        "bounds", "Size against query time, by bound", ("shortcuts", "microseconds per pair"), lines
    )
    section.table(
        ("shortcuts / microseconds per pair", "2 hops", "4", "8", "16"),
        [
            (name, *(f"{size:,} / {time:,.0f}" for size, time, _ in points))
            for name, points in lines.items()
        ],
    )
    section.text("`peel` at 4 hops, end to end:")
    section.table(
        (
            "graph",
            "shortcuts",
            "build, s",
            "`hopcut.reaches`, µs",
            "`shortestPath` before the build, µs",
        ),
        peel_rows,
    )
