"""Every question on the shapes that are worst for an index, beside the plain search."""

from functools import partial
from itertools import product
from pathlib import Path

from benchmarks.harness import Bench, agreed, fresh_server
from benchmarks.reporting import Section, best_each

MODES = [("hub", 2), ("hub", 4), ("hub", 16), ("closure", 1), ("peel", 4), ("large", 6)]
BUDGET = 10_000_000
LISTS = "".join(
    f"CALL () {{ MATCH (n:LABEL) WHERE n.key IN ${name} RETURN collect(n) AS {name} }} "
    for name in ("sources", "targets")
)
EACH = "UNWIND range(0, 19) AS i WITH sources[i % size(sources)] AS a, targets[-1 - i] AS b "
AROUND = "CALL (a) { MATCH (a)-[:TYPE*0..]->(n) RETURN DISTINCT n } "
QUESTIONS = {
    "`reaches`": (
        EACH + "UNWIND [[a, b], [b, a]] AS e WITH e[0] AS a, e[1] AS b %s RETURN count(*)",
        "MATCH shortestPath((a)-[:TYPE*0..]->(b))",
        "WHERE hopcut.reaches('shape', a, b)",
    ),
    "`path`": (
        EACH + "%s RETURN sum(length(path))",
        "MATCH path = shortestPath((a)-[:TYPE*0..]->(b))",
        "CALL hopcut.path('shape', a, b) YIELD path",
    ),
    "`descendants`": (
        "UNWIND sources AS a %s RETURN count(n)",
        AROUND + "WITH n WHERE n <> a",
        "CALL hopcut.descendants('shape', a) YIELD node AS n",
    ),
    "`pairs`": (
        "%s RETURN count(*)",
        f"UNWIND sources AS a {AROUND} WITH n WHERE n.key >= $targets[0]",
        "CALL hopcut.pairs('shape', sources, targets) YIELD source",
    ),
    "`commonDescendants`": (
        "%s RETURN count(*)",
        f"UNWIND sources AS a {AROUND} WITH sources, n, count(*) AS ends "
        "WHERE ends = size(sources) AND NOT n IN sources",
        "CALL hopcut.commonDescendants('shape', sources) YIELD node",
    ),
}


def shapes() -> dict[str, list[tuple[int, int]]]:
    layer, rays = range(100), 15_000
    return {
        "star": [(n, rays) for n in range(rays)] + [(rays, rays + 1 + n) for n in range(rays)],
        "chain": [(n, n + 1) for n in range(3000)],
        "clique": [(a, b) for a, b in product(range(200), repeat=2) if a != b],
        "layers": [(100 * n + a, 100 * n + 100 + b) for n, a, b in product(range(7), layer, layer)],
        "cycle": [(n, (n + 1) % 2000) for n in range(2000)],
    }


def ask(bench: Bench, shape: str, nodes: int, way: int) -> dict[str, tuple[float, int]]:
    ends = {"sources": [0, 1, 2], "targets": list(range(nodes // 2 + 1, nodes))}
    found = {}
    for title, (frame, *ways) in QUESTIONS.items():
        query = (LISTS + frame.replace("%s", ways[way])).replace("LABEL", shape.title())
        query = query.replace("TYPE", shape.upper())
        bench.value(query, **ends)  # plans it, which may take longer than all the timed runs
        [found[title]] = best_each([partial(bench.value, query, **ends)], 0.25)
    return found


def run(folder: Path, section: Section) -> None:
    worst: dict[str, dict[str, float]] = {title: {} for title in QUESTIONS}
    with fresh_server() as bench:
        sizes = {
            shape: bench.db.load(edges, shape.title(), shape.upper()).nodes_added
            for shape, edges in shapes().items()
        }
        for _ in range(2):  # the first round warms the server up
            plain = {shape: ask(bench, shape, nodes, 0) for shape, nodes in sizes.items()}
        for shape, nodes in sizes.items():  # and so does this for the plugin
            bench.db.build("shape", shape.upper(), hops=4, store="packed")
            ask(bench, shape, nodes, 1)
            bench.db.drop("shape")
        for (shape, nodes), (mode, hops) in product(sizes.items(), MODES):
            [option] = bench.db.estimate(shape.upper(), mode=mode, hops=hops).options
            if option.shortcuts > BUDGET:
                continue
            bench.db.build("shape", shape.upper(), mode=mode, hops=hops, store="packed")
            for title, measured in ask(bench, shape, nodes, 1).items():
                theirs, ours = agreed(plain[shape][title], measured)
                worst[title][shape] = max(worst[title].get(shape, 0), ours / theirs)
            bench.db.drop("shape")
    section.text("hopcut's time over the plain search's, in the mode where that is highest:")
    section.table(("question", *sizes), [(title, *row.values()) for title, row in worst.items()])
    highest = max(ratio for row in worst.values() for ratio in row.values())
    section.at_most("any question on any shape: over the plain search", highest, 2)
