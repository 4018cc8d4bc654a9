"""Estimates for a graph in a database, with what its server has room for."""

from dataclasses import replace
from typing import Any

from hopcut.lifecycle import vetting
from hopcut.lifecycle.request import Request
from hopcut.modes.costs import HEAP_PER_BUDGET
from hopcut.offline.estimates import Estimate, estimate_graph
from hopcut.progress import Progress
from hopcut.store import inspection
from hopcut.store.connection import Connection
from hopcut.store.storage import images
from hopcut.store.storage.extraction import extract


def estimate(
    connection: Connection, request: Request, progress: Progress, **settings: Any
) -> Estimate:
    """It refuses a graph that a build would refuse."""
    definition = request.definition
    definition.require_known(connection, request.track)
    if definition.stored()["conditions"]:
        connection.require_protocol(2, "A condition other than equality")
    subgraph = extract(connection, definition, progress)
    vetting.check_graph(connection, request, subgraph, progress)
    columns = len(request.track) + (len(definition.types) > 1)
    threshold = inspection.grouping_threshold(connection)
    grouped = threshold is not None and threshold <= inspection.GOOD_THRESHOLD
    found = estimate_graph(
        subgraph.graph,
        subgraph.ids,
        progress=progress,
        grouped=grouped,
        store=request.store,
        columns=columns,
        **settings,
    )
    memory, linked = images.memory(connection), found.stores[0]
    if memory is None:
        store, advice = (
            "relationships",
            "Use --store relationships, since only the plugin reads pages.",
        )
    elif linked.heap_bytes > HEAP_PER_BUDGET * memory.room:
        heap = linked.heap_bytes + HEAP_PER_BUDGET * (memory.budget - memory.room)
        store, advice = (
            "relationships",
            (
                "It does not fit this server's memory for images. Only --store relationships would"
                f" be of use, and more slowly. {images.remedy(heap, memory.heap)}"
            ),
        )
    else:
        store, advice = "packed", "Use --store packed, unless plain Cypher must walk the shortcuts."
    if linked.slowdown >= 2 and threshold is not None:
        advice += f" For relationships: {inspection.GROUPING_REMEDY}"
    return replace(found, advice=f"{found.advice}\n{advice}", recommended_store=store)
