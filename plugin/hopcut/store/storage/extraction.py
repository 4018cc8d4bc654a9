"""Reads a subgraph into arrays, in pages, with no Python object kept per edge."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from hopcut.errors import HopcutError
from hopcut.graph import csr
from hopcut.graph.csr import MAX_NODES, NODE, Array, Graph
from hopcut.graph.runner import Threads
from hopcut.graph.search import sample_pairs
from hopcut.graph.sizes import reach_sizes
from hopcut.progress import SILENT, Progress
from hopcut.store.connection import Connection
from hopcut.store.definition import Definition
from hopcut.store.storage import freshness, packed, reserved
from hopcut.store.storage.catalog import Entry
from hopcut.store.text import quoted

PAGE_EDGES = 250_000
BUCKET_NODES = 1024
FINGERPRINT_BATCH = 1 << 15
# Layer.java weighs the layers alike.
LAYER_WEIGHTS = {"up": 1, "down": 3, "hop": 1}


class Numbering:
    """Dense node numbers for Neo4j's ids, in the same order."""

    def __init__(self, pages: list[Array]) -> None:
        top = max((int(page.max()) for page in pages), default=-1) + 1
        self._table: Array | None = None
        if top <= 8 * sum(map(len, pages)) + 2**20:
            present = np.zeros(top + 1, np.bool_)
            for page in pages:
                present[page] = True
            self.ids = np.flatnonzero(present)
            self._table = np.full(top + 1, -1, NODE)
            self._table[self.ids] = np.arange(len(self.ids), dtype=NODE)
        else:
            self.ids = np.unique(np.concatenate([np.unique(page) for page in pages]))
        if len(self.ids) > MAX_NODES:
            raise HopcutError(f"The subgraph has over {MAX_NODES:,} nodes. Limit it with --label.")

    def numbers(self, ids: Array) -> Array:
        """-1 for an id that is not in the subgraph."""
        if self._table is not None:
            return self._table.take(ids, mode="clip")
        places = np.searchsorted(self.ids, ids)
        return np.where(self.ids.take(places, mode="clip") == ids, places, -1).astype(NODE)


@dataclass(frozen=True)
class Subgraph:
    graph: Graph
    numbering: Numbering
    fingerprint: int
    loop: int | None = None  # the id of a node with a self-loop, which `graph` leaves out

    @property
    def ids(self) -> Array:
        return self.numbering.ids

    def pairs_to_time(self, count: int = 1000) -> tuple[list[int], list[int]]:
        """Ids of sources and targets. The first pair is reachable, and so is every other one."""
        random = np.random.default_rng(0)
        reach, _ = reach_sizes(self.graph, 0.75, random, Threads(1))
        sources, targets = sample_pairs(self.graph, reach - 1, count, random)
        return self.ids[sources].tolist(), self.ids[targets].tolist()


@dataclass(frozen=True)
class Drift:
    """An edge on which an image and the database differ. Its ends are ids."""

    source: int
    target: int
    description: str


@dataclass
class Audit:
    """Has the plugin compare an index's image with the edges that are read. Holds the outcome."""

    index: str
    drift: Drift | None = None


def extract(
    connection: Connection,
    definition: Definition,
    progress: Progress = SILENT,
    audit: Audit | None = None,
) -> Subgraph:
    """Its nodes are those with an edge. A read is no snapshot: writes beside it may half show."""
    found = []
    total = sum(
        freshness.count(connection, freshness.source_patterns(Definition(tuple(definition.types))))
    )
    with progress.stage("Reading the graph", total) as advance:
        for page in pages(connection, definition, audit=audit):
            found.append(page)
            advance(len(page))
    stamp = wrapped(sum(fingerprint(page[:, 0], page[:, 1]) for page in found))
    loops = (page[page[:, 0] == page[:, 1], 0] for page in found)
    loop = next((int(some[0]) for some in loops if len(some)), None)
    numbering = Numbering(found)
    sources, targets = (
        np.concatenate([np.empty(0, NODE), *(numbering.numbers(page[:, end]) for page in found)])
        for end in (0, 1)
    )
    found.clear()
    return Subgraph(csr.from_pairs(len(numbering.ids), sources, targets), numbering, stamp, loop)


def live_fingerprint(
    connection: Connection, definition: Definition, audit: Audit | None = None
) -> int:
    read = pages(connection, definition, audit=audit)
    return wrapped(sum(fingerprint(page[:, 0], page[:, 1]) for page in read))


def layer_definition(name: str, layer: str) -> Definition:
    return Definition((reserved.shortcut_type(name, layer),))


def _shortcuts(connection: Connection, entry: Entry, layer: str) -> Iterator[Array]:
    if entry.packed:
        return packed.pairs(connection, entry.name, layer)
    return pages(connection, layer_definition(entry.name, layer))


def stored_layer(
    connection: Connection, entry: Entry, layer: str, subgraph: Subgraph
) -> tuple[Graph, Array]:
    """One type of an index's shortcuts, and the ids of any whose ends are not in the subgraph."""
    ends, strays = [np.empty((0, 2), NODE)], [np.empty((0, 2), np.int64)]
    for page in _shortcuts(connection, entry, layer):
        numbers = subgraph.numbering.numbers(page)
        inside = (numbers >= 0).all(axis=1)
        ends.append(numbers[inside])
        strays.append(page[~inside])
    return csr.from_pairs(subgraph.graph.nodes, *np.concatenate(ends).T), np.concatenate(strays)


def stored_fingerprint(connection: Connection, entry: Entry) -> int:
    return wrapped(
        sum(
            weight * fingerprint(page[:, 0], page[:, 1])
            for layer, weight in LAYER_WEIGHTS.items()
            for page in _shortcuts(connection, entry, layer)
        )
    )


def pages(
    connection: Connection, definition: Definition, width: int = 2, audit: Audit | None = None
) -> Iterator[Array]:
    """Rows of source id and target id, and with `width` 3 the relationship's id."""
    if audit is not None and connection.jar_speaks(3):
        query = "CALL hopcut.internal.auditedEdges($definition, $width, $index)"
        rows = connection.stream(
            query, definition=definition.stored(), width=width, index=audit.index
        )
        for page, difference in rows:
            if difference is None:
                yield np.frombuffer(page, "<i8").reshape(-1, width)
            else:
                audit.drift = Drift(**difference)
        return
    if connection.has_jar:
        query = "CALL hopcut.internal.edges($definition, $width)"
        for (page,) in connection.stream(query, definition=definition.stored(), width=width):
            yield np.frombuffer(page, "<i8").reshape(-1, width)
        return
    for name in definition.types:
        for page in _plain_pages(connection, definition, name, width):
            if len(page) and name in definition.forward:
                yield page
            if len(page) and name in definition.backward:
                yield page[:, [1, 0, 2][:width]]


def _plain_pages(
    connection: Connection, definition: Definition, name: str, width: int
) -> Iterator[Array]:
    tests = (
        definition.node_test("a") + definition.node_test("b") + definition.relationship_test("r")
    )
    pattern = f"(a)-[r:{quoted(name)}]->(b)"
    match = f"MATCH {pattern}" + (f" WHERE {' AND '.join(tests)}" if tests else "")
    lists = "RETURN " + ", ".join(f"collect(id({each}))" for each in "abr"[:width])

    def page(query: str, **parameters: object) -> Array:
        return np.array(connection.write(query, **parameters)[0], np.int64).T

    if freshness.count(connection, [f"()-[x:{quoted(name)}]->()"])[0] <= PAGE_EDGES:
        yield page(f"{match} {lists}")
        return
    # Page by ranges of nodes, at the end where no node has most of the edges.
    end = "b" if name.startswith("HOPCUT_DOWN_") else "a"
    buckets = f"{match} RETURN id({end}) / {BUCKET_NODES} AS bucket, count(*) ORDER BY bucket"
    ranged = (
        f"UNWIND $buckets AS bucket UNWIND range(0, {BUCKET_NODES - 1}) AS offset "
        f"MATCH ({end}) WHERE id({end}) = bucket * {BUCKET_NODES} + offset WITH {end} {match} "
        f"WITH a, b, r SKIP $skip LIMIT {2 * PAGE_EDGES} {lists}"
    )
    for group in _groups([tuple(row) for row in connection.write(buckets)]):
        skip = 0
        while len(found := page(ranged, buckets=group, skip=skip)) == 2 * PAGE_EDGES:
            yield found
            skip += len(found)
        yield found


def _groups(buckets: list[tuple[int, ...]]) -> Iterator[list[int]]:
    group: list[int] = []
    edges = 0
    for bucket, size in buckets:
        if group and edges + size > PAGE_EDGES:
            yield group
            group, edges = [], 0
        group.append(bucket)
        edges += size
    yield group


def fingerprint(sources: Array, targets: Array) -> int:
    """A sum of hashes, so that neither the order of the edges nor that of the pages matters."""
    return int(_mix(_mix(sources.astype(np.uint64)) + targets.astype(np.uint64)).sum())


def layers_fingerprint(layers: dict[str, Graph], ids: Array) -> int:
    return wrapped(
        sum(
            LAYER_WEIGHTS[layer] * fingerprint(ids[sources], ids[targets])
            for layer, graph in layers.items()
            for sources, targets in graph.batches(FINGERPRINT_BATCH)
        )
    )


def wrapped(total: int) -> int:
    """As the signed 64-bit number that Neo4j can store."""
    return (total + 2**63) % 2**64 - 2**63


def _mix(values: Array) -> Array:
    values += np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        values ^= values >> np.uint64(shift)
        values *= np.uint64(factor)
    return values ^ values >> np.uint64(31)
