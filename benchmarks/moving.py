"""Edges into and out of Neo4j: reading files, loading, extraction and write-back."""

import gzip
import tempfile
from functools import partial
from pathlib import Path

import pyarrow as pa
from pyarrow import csv

from benchmarks import graphs
from benchmarks.harness import Bench, Loaded, fresh_server
from benchmarks.reporting import Section, best, timed
from hopcut.graph import generators
from hopcut.store.definition import Definition
from hopcut.store.storage import catalog
from hopcut.store.storage.extraction import extract, stored_layer
from hopcut.store.storage.writing import BATCH
from hopcut_loaders import read_edges

AS_TEXT = csv.ConvertOptions(column_types=dict.fromkeys(("source", "target", "type"), pa.string()))
LOAD_CSV = """
LOAD CSV WITH HEADERS FROM $url AS row
CALL (row) {{
  MERGE (a:{label} {{key: row.source}}) MERGE (b:{label} {{key: row.target}})
  MERGE (a)-[:{label}]->(b)
}} IN TRANSACTIONS OF 20000 ROWS
"""


def reading(folder: Path, scratch: Path, section: Section) -> None:
    rows = []
    for name in ("debian", "citeseer", "uniprot"):
        packed, plain = graphs.file_of(folder, name), scratch / f"{name}.csv"
        plain.write_bytes(gzip.decompress(packed.read_bytes()))
        for file in (plain, packed):
            read_edges(file)  # the first call in a process loads libraries and kernels
            bare, _ = best(partial(csv.read_csv, file, convert_options=AS_TEXT), 1.0)
            ours, _ = best(partial(read_edges, file), 1.0)
            rows.append((file.name, bare * 1e3, ours * 1e3, ours / bare))
    section.table(("file", "`pyarrow.csv`, ms", "`read_edges`, ms", "ratio"), rows)
    section.at_most(
        "reading a clean CSV: times `pyarrow.csv`, at worst", max(r[3] for r in rows), 1.6
    )


def load_csv(bench: Bench, file: Path, label: str) -> None:
    bench.value(f"CREATE CONSTRAINT FOR (n:{label}) REQUIRE n.key IS UNIQUE")
    with bench.db.driver.session() as session:
        session.run(LOAD_CSV.format(label=label), url=file.as_uri()).consume()


def loading(bench: Bench, scratch: Path, section: Section) -> None:
    rows = []
    for name in ("debian", "citeseer"):
        file, turns = scratch / f"{name}.csv", []
        for turn in range(3):  # both ways speed up as the server warms
            theirs, _ = timed(partial(load_csv, bench, file, f"Theirs_{name}{turn}"))
            ours, _ = timed(partial(bench.db.load, file, f"Ours_{name}{turn}"))
            turns.append((theirs, ours))
        theirs, ours = map(min, zip(*turns, strict=True))
        rows.append((name, theirs, ours))
        section.at_least(f"first load of {name}: times faster than `LOAD CSV`", theirs / ours, 2)
    section.table(("graph", "`LOAD CSV` with `MERGE`, s", "`load`, s"), rows)
    times = []
    for edges in (100_000, 1_000_000):
        graph = generators.dependencies(edges)
        csv.write_csv(
            pa.table({"source": graph.sources(), "target": graph.indices}), scratch / "made.csv"
        )
        times.append(timed(partial(bench.db.load, scratch / "made.csv", f"Made{edges}"))[0])
    section.text(
        f"Loading 100,000 generated rows took {times[0]:.1f} s, and a million {times[1]:.1f} s."
    )
    section.at_most("ten times the rows: times as long", times[1] / times[0], 12)


def moving(bench: Bench, folder: Path, section: Section) -> None:
    loaded = Loaded(bench, folder, "git-history")
    definition, edges = Definition((loaded.type,)), loaded.graph.edges
    each = f"MATCH (a)-[:{loaded.type}]->(b) RETURN id(a), id(b)"
    by_record, _ = best(lambda: bench.connection.read(each), 3.0)
    in_bulk, subgraph = best(lambda: extract(bench.connection, definition))
    section.at_least("extraction: times faster than a record per edge", by_record / in_bulk, 20)

    built = loaded.build().result
    assert built is not None
    keyed = bench.connection.read(f"MATCH (n:{loaded.label}) RETURN id(n), n.key")
    names = {row[0]: row[1] for row in keyed}
    layers = [
        stored_layer(
            bench.connection, catalog.get(bench.connection, loaded.index), layer, subgraph
        )[0]
        for layer in ("up", "down")
    ]
    batches = [
        [
            [names[a], names[b]]
            for a, b in zip(subgraph.ids[s].tolist(), subgraph.ids[t].tolist(), strict=True)
        ]
        for layer in layers
        for s, t in layer.batches(BATCH)
    ]
    # Onto a copy of the graph, so that both ways write the same edges onto bare nodes.
    bench.db.load(graphs.file_of(folder, "git-history"), "Copy", "COPY")
    query = (
        "UNWIND $rows AS row MATCH (a:Copy {key: row[0]}) MATCH (b:Copy {key: row[1]}) CREATE"
        " (a)-[:BY_KEY]->(b)"
    )
    by_key, _ = timed(lambda: [bench.value(query, rows=rows) for rows in batches])
    write, total = built.timings["write"], built.timings["total"]
    section.table(
        ("git-history", "edges per second"),
        [
            ("read, one record per edge", edges / by_record),
            ("read, hopcut", edges / in_bulk),
            ("write, `UNWIND` batches that match by key", built.shortcuts / by_key),
            ("write, hopcut", built.shortcuts / write),
        ],
    )
    section.at_least("write-back: times faster than by key", by_key / write, 1.7)
    section.at_most("a first build of git-history: times only writing", total / write, 1.25)


def run(folder: Path, section: Section) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        reading(folder, Path(scratch), section)
        with fresh_server() as bench:
            loading(bench, Path(scratch), section)
            bench.db.build("warm", "LINK", "Made100000")
            moving(bench, folder, section)
