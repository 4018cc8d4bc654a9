"""Measures what the report shows."""

from dataclasses import dataclass, replace

import numpy as np

from hopcut.graph.condensation import condense
from hopcut.graph.csr import Array, Graph
from hopcut.graph.runner import Threads
from hopcut.graph.search import distances
from hopcut.modes.hub import construction as hub
from hopcut.modes.job import Forecast, Job
from hopcut.progress import Progress
from hopcut.store.asking.timing import Timing, time_index, time_search
from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.naming import Key
from hopcut.store.storage import catalog, reserved
from hopcut.store.storage.extraction import extract, stored_layer
from hopcut.store.storage.status import Status, statuses

SAMPLED_SOURCES = 64
LISTED = 10
MEMBERS_SHOWN = 4


@dataclass(frozen=True)
class Facts:
    status: Status
    hops_before: Array  # sampled pairs, counted by distance
    hops_after: Array
    degrees: Array  # shortcuts at each node
    hubs: list[tuple[Key, int]]
    cycles: list[tuple[list[Key], int]]  # a few members, and the size
    sizes: list[Forecast]
    timings: tuple[Timing, Timing] | None


def gather(connection: Connection, name: str, progress: Progress) -> Facts:
    entry = catalog.get(connection, name)
    subgraph = extract(connection, entry.definition, progress)
    graph, keys = subgraph.graph, Keys(connection, entry.definition, entry.naming)
    with progress.stage("Measuring"):
        joined, degrees = graph, np.zeros(graph.nodes, np.int64)
        for layer in reserved.LAYERS:
            stored, _ = stored_layer(connection, entry, layer, subgraph)
            joined = joined.union(stored)
            degrees += stored.degrees() + np.bincount(stored.indices, minlength=graph.nodes)
        sources = np.random.default_rng(0).permutation(np.flatnonzero(graph.degrees()))[
            :SAMPLED_SOURCES
        ]
        top = [node for node in np.argsort(-degrees, kind="stable")[:LISTED] if degrees[node]]
        members = condense(graph).members
        sizes = members.degrees()
        cycles = [
            (
                keys.names(
                    subgraph.ids[
                        members.indices[members.indptr[c] :][: min(sizes[c], MEMBERS_SHOWN)]
                    ].tolist()
                ),
                int(sizes[c]),
            )
            for c in np.argsort(-sizes, kind="stable")[:LISTED]
            if sizes[c] > 1
        ]
        timings = None
        if graph.edges:
            pairs = subgraph.pairs_to_time()
            timings = (
                time_index(connection, entry, *pairs),
                time_search(connection, entry.definition, *pairs),
            )
        job = Job(None, entry["seed"], entry["maxShortcuts"], Threads(), subgraph.ids)
        return Facts(
            statuses(connection, [entry])[0],
            _distance_counts(graph, sources),
            _distance_counts(joined, sources),
            degrees,
            list(zip(keys.names(subgraph.ids[top].tolist()), degrees[top].tolist(), strict=True)),
            cycles,
            [hub.forecast(graph, replace(job, hops=hops)) for hops in (2, 4, 8, 16, 32)],
            timings,
        )


def _distance_counts(graph: Graph, sources: Array) -> Array:
    counts = np.zeros(graph.nodes + 1, np.int64)
    for source in sources:
        found = distances(graph, np.array([source]))
        counts += np.bincount(found[found > 0], minlength=len(counts))
    return counts
