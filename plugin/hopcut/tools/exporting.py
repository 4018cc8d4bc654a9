"""`hopcut construct`: from edge files to a file of shortcuts, with no database."""

import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow as pa

from hopcut.modes import registry
from hopcut.modes.bounds import Settings
from hopcut.offline.files import load_errors, read_graph
from hopcut.offline.shortcut import open_job
from hopcut.progress import Progress
from hopcut.store.storage import reserved
from hopcut_loaders.writing import require_writable, write_file

ROWS_PER_PART = 1 << 18


def construct_file(
    inputs: Any,
    out: Path,
    settings: Settings,
    progress: Progress,
    *,
    threads: int | None,
    cluster: Any,
    admin_index: str | None,
    id_space: str | None,
    nodes_out: Path | None,
    **reading: Any,
) -> dict[str, Any]:
    """With `admin_index`, the file is one that neo4j-admin imports as that index's shortcuts."""
    started = time.perf_counter()
    if admin_index is not None:
        reserved.require_valid_name(admin_index)
    with load_errors():
        for file in filter(None, (out, nodes_out)):
            require_writable(file)
    graph, keys = read_graph(inputs, progress, **reading)
    with open_job(settings, threads, cluster, progress, spill=True) as job:
        built = registry.build(settings.mode, graph, job)

    kind = pa.int64() if keys.type == pa.int64() else pa.string()
    space = f"({id_space})" if id_space else ""
    names = (
        [f":START_ID{space}", f":END_ID{space}", ":TYPE"] if admin_index else ["source", "target"]
    )
    schema = pa.schema(zip(names, (kind, kind, pa.string()), strict=False))

    def parts() -> Iterator[pa.Table]:
        with progress.stage("Writing the file", built.size) as advance:
            for layer, edges in built.layers.items():
                for ends in edges.batches(ROWS_PER_PART):
                    columns = [keys.take(end).cast(kind) for end in ends]
                    if admin_index:
                        columns.append(
                            pa.repeat(reserved.shortcut_type(admin_index, layer), len(ends[0]))
                        )
                    yield pa.table(columns, schema=schema)
                    advance(len(ends[0]))

    with load_errors():
        write_file(parts(), schema, out, guard=admin_index is None)
        if nodes_out is not None:
            nodes = pa.table({f"key:ID{space}": keys.cast(kind)})
            write_file(
                map(pa.table, nodes.to_batches(ROWS_PER_PART)), nodes.schema, nodes_out, guard=False
            )
    return {
        "mode": settings.mode,
        "hops": built.hops,
        "nodes": graph.nodes,
        "edges": graph.edges,
        "shortcuts": built.size,
        "out": str(out),
        "timings": {"total": round(time.perf_counter() - started, 3)},
        "details": built.details,
    }
