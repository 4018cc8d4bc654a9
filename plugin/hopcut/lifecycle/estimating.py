"""Estimates for a graph in a database, with what its server has room for."""

from dataclasses import replace
from typing import Any

from hopcut.modes.costs import HEAP_PER_BUDGET
from hopcut.offline.estimates import Estimate, estimate_graph
from hopcut.progress import Progress, counted
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.storage import images
from hopcut.store.storage.extraction import extract


def estimate(
    connection: Connection, definition: Definition, progress: Progress, **settings: Any
) -> Estimate:
    definition.require_known(connection, None)
    subgraph = extract(connection, definition, progress)
    found = estimate_graph(subgraph.graph, subgraph.ids, progress=progress, **settings)
    memory = images.memory(connection)
    option = found.options[0] if len(found.options) == 1 else found.recommended
    if not (memory and option and option.heap_bytes > HEAP_PER_BUDGET * memory.room):
        return found
    heap = option.heap_bytes + HEAP_PER_BUDGET * (memory.budget - memory.room)
    advice = (
        f"{found.advice} At {counted(option.hops, 'hop')} it does not fit this server's memory for"
        f" images, and would answer from the store. {images.remedy(heap)}"
    )
    return replace(found, advice=advice)
