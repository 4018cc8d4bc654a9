"""One call for each row of a query, with the other end fixed, beside a call that does nothing."""

from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks import graphs
from benchmarks.changes import MIXES, changed
from benchmarks.harness import Loaded, fresh_server
from benchmarks.reporting import Section, figure, same_answers
from benchmarks.whole import most_reached

NAMES = (*graphs.IN_NEO4J, "large")
BOUNDS = {"2 hops": {"hops": 2}, "8, pruned": {"hops": 8, "prune": True}, "16": {"hops": 16}}
TARGET = "MATCH (b:{label} {key: $key}) "
EACH_NODE = TARGET + "MATCH (a:{label}) "
FLOOR = EACH_NODE + "RETURN count(hopcut.reaches(null, a, b))"
CALLS = {
    "`reaches`": ("reaches('{index}', a, b)", 3),
    "`reaches` with `maxHops`": ("reaches('{index}', a, b, {maxHops: 50})", 6),
    "`distance`": ("distance('{index}', a, b)", 6),
    "`countAncestors`": ("countAncestors('{index}', a)", 20),
    "`countDescendants`": ("countDescendants('{index}', a)", 20),
}
PATHS = (
    EACH_NODE + "WHERE a <> b CALL hopcut.path('{index}', a, b) YIELD path RETURN sum(%s)",
    TARGET + "CALL hopcut.ancestorPaths('{index}', b) YIELD path RETURN sum(%s)",
)
WORST_OF = "floors, at worst"


def in_floors(loaded: Loaded, key: str) -> tuple[float, dict[str, float]]:
    titles = [title for title in CALLS if loaded.name != "large" or "count" not in title]
    queries = [f"{EACH_NODE}RETURN count(hopcut.{CALLS[title][0]})" for title in titles]
    floor, *calls = loaded.in_turns(loaded.graph.nodes, FLOOR, *queries, key=key, seconds=0.05)
    return floor.median, {t: each.over(floor).median for t, each in zip(titles, calls, strict=True)}


def paths(loaded: Loaded, key: str, section: Section) -> None:
    """The rows are the target's ancestors, so that both ways give a path for each."""
    ancestors = "CALL hopcut.ancestors('{index}', b) YIELD node AS a WITH a, b "
    queries = [q.replace("MATCH (a:{label}) ", ancestors) % "length(path)" for q in PATHS]
    idle = queries[0].replace("path('{index}'", "path(null")
    *ways, floor = loaded.in_turns(1, *queries, idle, key=key)
    each, at_once = same_answers(ways)
    section.at_most(f"`path`, {loaded.name}: over `ancestorPaths`", each.over(at_once).median, 1.5)
    print(f"{loaded.name}: calls that do nothing take {floor.over(at_once)} times `ancestorPaths`")


def run(folder: Path, section: Section) -> None:
    cells: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))
    floors = []
    with fresh_server() as bench:
        for name in NAMES:
            loaded, key = Loaded(bench, folder, name), None
            for settings in BOUNDS.values():
                loaded.build(store="packed", **settings)
                key = key or most_reached(loaded)[0]
                measured = [in_floors(loaded, key)]
                with changed(loaded, MIXES["50 added, 50 deleted"]):
                    measured.append(in_floors(loaded, key))
                for floor, ratios in measured:
                    floors.append(floor)
                    for title, ratio in ratios.items():
                        cells[title][name].append(ratio)
            paths(loaded, str(key), section)
            bench.db.drop(loaded.index)
    for title, by_graph in cells.items():
        for name, each in by_graph.items():
            section.at_most(f"{title}, {name}: {WORST_OF}", max(each), CALLS[title][1])
    section.text(f"A call that does nothing takes {figure(float(np.median(floors)))} µs a row.")
    section.table(
        ("times that call", *NAMES),
        [
            (title, *(f"{min(own[n]):.1f} to {max(own[n]):.1f}" if n in own else "" for n in NAMES))
            for title, own in cells.items()
        ],
    )
