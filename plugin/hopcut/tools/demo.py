"""`hopcut demo`: load a graph, index it, and ask the same pairs with and without the index."""

import hashlib
from pathlib import Path
from typing import Any, cast

import pyarrow as pa

from hopcut.errors import HopcutError
from hopcut.graph import generators
from hopcut.lifecycle import dropping, loading
from hopcut.lifecycle.building import Builder
from hopcut.lifecycle.request import Request
from hopcut.progress import Progress
from hopcut.store.asking.plain_cypher import PlainCypher
from hopcut.store.asking.timing import time_index, time_search
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.keys import Keys
from hopcut.store.naming import Naming, Part
from hopcut.store.storage import catalog, images
from hopcut.store.storage.extraction import extract
from hopcut.store.text import literal

NAME = "demo"
GENERATED_EDGES = 20_000


def generated_history() -> pa.Table:
    graph = generators.history(GENERATED_EDGES)
    keys = pa.array([f"c{number}" for number in range(graph.nodes)])
    return pa.table({"source": keys.take(graph.sources()), "target": keys.take(graph.indices)})


def label_for(file: str | None) -> str:
    """A label of its own for each input, so that a second demo does not mix with the first."""
    return (
        "Demo"
        if file is None
        else "Demo_" + hashlib.sha256(str(Path(file).absolute()).encode()).hexdigest()[:6]
    )


def run_demo(
    connection: Connection, checked: loading.Checked, progress: Progress
) -> dict[str, Any]:
    if not checked.result.rows:
        raise HopcutError("The file has no edges, so there is nothing to ask.")
    ends_of_parts = (part.table.columns[:2] for part in checked.parts() if not part.is_nodes)
    if all(a.cast(pa.string()).equals(b.cast(pa.string())) for a, b in ends_of_parts):
        raise HopcutError("The file has only self-loops, so there is nothing to ask.")
    other = catalog.find(connection, NAME)
    if other and not any(label.partition("_")[0] == "Demo" for label in other.definition.labels):
        raise HopcutError(f"An index {NAME!r} exists that the demo did not make. Drop it first.")
    loading.load(connection, checked, progress, sync=False, dry_run=False, refresh=False)
    definition = Definition(tuple(sorted(checked.result.types)), labels=(checked.label,))
    if other:
        # Its shortcuts would slow Neo4j's search, and flatter the index.
        dropping.drop(connection, NAME, progress)
    subgraph = extract(connection, definition)
    sources, targets = subgraph.pairs_to_time()
    with progress.stage("Asking Neo4j, with no index"):
        built_in = time_search(connection, definition, sources, targets)
    built = Builder(connection, NAME, progress).build(Request(definition))
    with progress.stage("Asking the index"):
        indexed = time_index(connection, catalog.get(connection, NAME), sources, targets)
    memory = images.memory(connection)
    compared = min(len(indexed.answers), len(built_in.answers))
    if indexed.answers[:compared] != built_in.answers[:compared]:
        raise HopcutError("The index and Neo4j's search disagree. Run `hopcut verify demo`.")
    source, target = Keys(connection, definition, Naming()).names([sources[0], targets[0]])
    ends = [
        f"({v}:{checked.label} {{key: {literal(cast(Part, k))}}})"
        for v, k in (("a", source), ("b", target))
    ]
    question = f"RETURN hopcut.reaches('{NAME}', a, b)"
    if not connection.has_jar:
        question = (
            f"WITH a, b {PlainCypher(catalog.get(connection, NAME), True).reaches()} RETURN reaches"
        )
    return {
        "name": NAME,
        "label": checked.label,
        "nodes": built.nodes,
        "edges": built.edges,
        "shortcuts": built.shortcuts,
        "hops": built.hops,
        "pairs": compared,
        "agree": indexed.answers[:compared] == built_in.answers[:compared],
        "index_microseconds": round(indexed.microseconds, 1),
        "built_in_microseconds": round(built_in.microseconds, 1),
        "answered_from": "image" if memory and memory.of(NAME).bytes else "store",
        "source": source,
        "target": target,
        "query": f"MATCH {', '.join(ends)} {question}",
        "uri": connection.address,
    }
