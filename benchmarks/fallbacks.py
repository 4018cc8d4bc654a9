"""The ways of answering from stored shortcuts: with no room for an image, and in plain Cypher."""

from collections import defaultdict
from pathlib import Path

from benchmarks import graphs
from benchmarks.harness import EACH_PAIR, Loaded, agreed, fresh_server
from benchmarks.queries import PAIR, PAIRS, questions
from benchmarks.reporting import Section
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.storage import catalog, images

TITLES = (PAIR, "`countDescendants`", PAIRS)


def run(folder: Path, section: Section) -> None:
    cells = defaultdict(list)
    with fresh_server(settings=f"{images.SETTING}=0") as bench:
        for loaded in [Loaded(bench, folder, name) for name in graphs.IN_NEO4J]:
            asked = questions(loaded)
            before = {t: loaded.time(asked[t], asked[t].built_in, seconds=0)[0] for t in TITLES}
            loaded.build()
            loaded.time(asked[PAIR], asked[PAIR].indexed, seconds=3)
            for title in TITLES:
                ours = loaded.time(asked[title], asked[title].indexed)
                cells[f"{title}, with no image"].append(agreed(*ours, before[title])[0])
            plain = PlainCypher(catalog.get(bench.connection, loaded.index), True).reaches()
            query = f"{EACH_PAIR} {plain} WHERE reaches RETURN collect(row)"
            cells[f"{PAIR} in plain Cypher"].append(
                agreed(*loaded.time(asked[PAIR], query), before[PAIR])[0]
            )
    section.table(("µs", *graphs.IN_NEO4J), [(title, *row) for title, row in cells.items()])
