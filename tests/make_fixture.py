"""Stores an index of each kind in a new database, and packs it as the current format's fixture."""

import sys
import tempfile
import zipfile
from datetime import date
from pathlib import Path

from hopcut.store.storage.catalog import FORMAT
from oracle import chain
from paths import FIXTURES
from servers import Server

EDGES = [*chain(20), ("n12", "n10"), ("n3", "n17")]
PENDING = {"added": ("n20", "n18"), "removed": ("n5", "n6")}
INDEXES = {"hub2", "hub4", "shallow", "closure", "three", "peel", "log", "layered", "large"}

SETTINGS = {
    "hub2": {},
    "hub4": {"hops": 4},
    "shallow": {"hops": 40},
    "large": {"mode": "large", "hops": 6},
}


def store_indexes(server):
    server.db.load(EDGES)
    server.db.load(
        {"source": [a for a, _ in EDGES], "target": [b for _, b in EDGES], "on": [1] * len(EDGES)},
        type="OTHER",
    )
    for name in sorted(INDEXES):
        settings = SETTINGS.get(name, {"mode": name})
        server.db.build(name, "LINK", store="packed", **settings)
    server.db.build("pruned", "LINK", hops=4, prune=True, key={"Node": "key"})
    server.run("CREATE (:Step {a: 1, b: 1})-[:NEXT {on: date('2020-01-31')}]->(:Step {a: 1, b: 2})")
    since = {"NEXT": {"on": {"gte": date(2020, 1, 1), "orMissing": True}}}
    server.db.build("steps", "NEXT", where_by_type=since, key=["a", "b"], track="on", acyclic=True)
    server.db.build("pending", "<OTHER", "Node", where={"on": [1, "yes"]}, store="packed")
    ends = "MATCH (a:Node {key: $edge[0]}), (b:Node {key: $edge[1]}) "
    server.run(ends + "CREATE (a)-[:OTHER {on: 'yes'}]->(b)", edge=PENDING["added"])
    server.run(ends + "MATCH (a)-[r:OTHER]->(b) DELETE r", edge=PENDING["removed"])
    server.run("CALL hopcut.refresh('pending')")


if __name__ == "__main__":
    target = FIXTURES / f"format-{FORMAT}.zip"
    if target.exists():
        sys.exit(f"{target} exists, and a fixture is never rewritten.")
    with tempfile.TemporaryDirectory() as home:
        with Server(Path(home), jar=True) as server:
            store_indexes(server)
        # Without the system database, which holds the password and is made anew at the next start.
        data = server.local.neo4j_home / "data"
        with zipfile.ZipFile(target, "w", zipfile.ZIP_LZMA) as archive:
            for file in sorted(data.glob("*/neo4j/**/*")):
                archive.write(file, file.relative_to(data))
