"""Build and refresh: extract, construct, compare with what is stored, write."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from hopcut.errors import HopcutError
from hopcut.lifecycle import vetting
from hopcut.lifecycle.request import Request
from hopcut.modes import costs, registry
from hopcut.modes.bounds import Settings
from hopcut.modes.job import Built
from hopcut.offline.shortcut import open_job
from hopcut.progress import Progress
from hopcut.store.connection import Connection, Transaction
from hopcut.store.definition import Definition
from hopcut.store.keys import Keys
from hopcut.store.storage import (
    catalog,
    extraction,
    freshness,
    images,
    jobs,
    ownership,
    reserved,
    schema,
    writing,
)
from hopcut.store.storage.catalog import Entry
from hopcut.store.storage.extraction import Subgraph
from hopcut.store.storage.lease import Lease, Prepare, existing
from hopcut.store.storage.status import statuses

# Rounds of reading and writing before an index is left stale because the graph will not hold still.
ROUNDS = 3


@dataclass(frozen=True)
class BuildResult:
    """What a build or a refresh did.

    Attributes
    ----------
    nodes, edges : int
        The subgraph's nodes that have an edge, and its distinct edges without self-loops.
    shortcuts : int
        How many the index has now. `added` and `removed` count what this call changed.
    timings : dict
        Seconds for `extract`, `construct`, `compare`, `write` and the `total`.
    details : dict
        Counts of rounds, phases and repairs, for the modes that have them.
    """

    name: str
    mode: str
    hops: int
    nodes: int
    edges: int
    shortcuts: int
    added: int
    removed: int
    timings: dict[str, float]
    details: dict[str, int] = field(default_factory=dict)


@dataclass
class Builder:
    connection: Connection
    name: str
    progress: Progress
    threads: int | None = None
    cluster: Any = None
    wait: bool = True  # for another builder to finish

    def __post_init__(self) -> None:
        self._seconds: dict[str, float] = defaultdict(float)
        self._started = time.perf_counter()
        self._made: tuple[Settings, int, Built] | None = None
        self._added = self._removed = 0
        self._constraining = False

    def build(self, request: Request) -> BuildResult:
        definition, settings, asked = request.definition, request.settings, request.stored()
        vetting.check_server(self.connection, request)
        damaged = catalog.damaged(self.connection, self.name)
        before = None if damaged else catalog.find(self.connection, self.name, latest=True)
        adopt = request.adopt or self.name in ownership.marked(self.connection)
        adopt |= damaged is not None and not damaged.packed
        if before is None and not adopt:
            self.connection.transact(lambda tx: ownership.refuse_used_types(tx, self.name))
        # Before the claim, so that a refusal leaves the database as it was.
        subgraph = self._extract(definition)
        vetting.check_graph(self.connection, request, subgraph, self.progress)
        built = self._construct(subgraph, settings)
        del subgraph
        if before is not None:
            vetting.tell_of_replacement(before, request, self.progress)

        def prepare(tx: Transaction, entry: Entry | None) -> dict[str, Any]:
            if entry is None:
                if not adopt:
                    ownership.refuse_used_types(tx, self.name)
                return request.first_entry() | {"hops": built.hops, "state": "building"}
            # It is lowered only at the publication, when nothing of a newer format is left.
            changes = asked | {"format": max(catalog.format_for(asked), entry["format"])}
            return changes if request.keeps_shortcuts_of(entry) else changes | {"state": "building"}

        self._constraining = request.acyclic
        if damaged is not None:
            self.progress.say(f"This replaces index {self.name!r}, which was damaged.")
            ownership.discard_damaged(self.connection, damaged)
        schema.ensure_constraint(self.connection)
        result = self._converge(prepare)
        if request.store != "packed" and costs.crowded(result.edges, result.shortcuts):
            self.progress.say(
                f"Your nodes now carry {result.shortcuts // result.edges} shortcuts for each edge."
                " With the plugin, `--store packed` attaches none."
            )
        return result

    def refresh(self) -> BuildResult:
        self.connection.require_usable_jar()
        entry = catalog.get(self.connection, self.name, latest=True)
        if entry["format"] > 1:
            self.connection.require_protocol(2, f"Index {self.name!r}")
        if self._up_to_date(entry):
            return self._result(entry.stored, {})

        def prepare(tx: Transaction, found: Entry | None) -> dict[str, Any]:
            if found is not None and found["state"] == "dropping":
                raise HopcutError(
                    f"Index {self.name!r} is half dropped. Drop it again, or build it anew."
                )
            return existing(self.name, {})(tx, found)

        return self._converge(prepare)

    def _up_to_date(self, entry: Entry) -> bool:
        if not entry.ready or not freshness.counts_hold(self.connection, entry):
            return False
        listening = freshness.listening(self.connection)
        if listening and statuses(self.connection, [entry])[0].state != "fresh":
            return False
        with self._timed("extract"):
            audit = extraction.Audit(self.name)
            live = extraction.live_fingerprint(self.connection, entry.definition, audit)
            self._report(audit)
            if audit.drift or live != entry["fingerprint"]:
                return False
            # The listener records what happens to the shortcuts.
            return listening or entry["shortcutFingerprint"] == extraction.stored_fingerprint(
                self.connection, entry
            )

    def _report(self, audit: extraction.Audit) -> None:
        if audit.drift:
            self.progress.guess(
                f"The image of index {self.name!r} had drifted, and is read again:"
                f" {audit.drift.description}."
            )

    def _converge(self, prepare: Prepare) -> BuildResult:
        for _ in range(ROUNDS):
            with self._lease(prepare) as lease:
                facts, details, flaw = self._round(lease)
            if flaw is None:
                break
        else:
            self.progress.say(
                f"Index {self.name!r} is stale: {flaw}. Refresh it when writes pause."
            )
        jobs.forget(self.connection, self.name)
        with self.progress.stage("Loading the image"):
            images.settle(self.connection, self.name)
        return self._result(facts, details)

    def _round(self, lease: Lease) -> tuple[dict[str, Any], dict[str, int], str | None]:
        definition, settings = lease.entry.definition, lease.entry.settings
        counts = freshness.count(self.connection, freshness.source_patterns(definition))
        audit = extraction.Audit(self.name)
        subgraph = self._extract(definition, audit)
        self._report(audit)
        if lease.entry.acyclic:
            self._mind_cycles(lease, subgraph)
        built = self._construct(subgraph, settings)
        with self._timed("compare"):
            difference = writing.compare(lease, subgraph, built.layers, self.progress)
        with self._timed("write"):
            if built.size and not lease.entry.packed:
                ownership.mark(self.connection, self.name)
            writing.apply(lease, subgraph.ids, difference, self.progress)
        self._added += difference.added
        self._removed += difference.removed
        sizes = [built.layers[n].edges if n in built.layers else 0 for n in reserved.LAYERS]
        if packed := lease.entry.packed:
            sizes = [0, 0, 0, difference.pages.pages]
        flaw = None
        if freshness.count(self.connection, reserved.stored_patterns(self.name, packed)) != sizes:
            flaw = "nodes or shortcuts were deleted while it was being written"
        elif not freshness.listening(self.connection) and (
            extraction.live_fingerprint(self.connection, definition) != subgraph.fingerprint
        ):
            flaw = "the graph changed while it was being built"
        facts = _facts(subgraph, built, settings) | {
            "counts": counts + sizes,
            "format": catalog.format_for(lease.entry.stored),
            "largestDegree": 0 if packed else _largest_degree(built),
            "pageBytes": difference.pages.size if packed else None,
        }
        writing.publish(lease, facts, flaw)
        return facts, built.details, flaw

    def _mind_cycles(self, lease: Lease, subgraph: Subgraph) -> None:
        keys = Keys(self.connection, lease.entry.definition, lease.entry.naming)
        if not (cycle := vetting.find_cycle(self.connection, subgraph, keys)):
            return
        if not self._constraining:
            self.progress.guess(
                f"Acyclic index {self.name!r} has the cycle {cycle}, from when the plugin was away."
            )
            return
        lease.lift_acyclic_constraint()
        raise HopcutError(
            f"The cycle {cycle} was written as the build began, so index {self.name!r} is not"
            " acyclic. Break it, and build again."
        )

    def _lease(self, prepare: Prepare) -> Lease:
        return Lease(self.connection, self.name, prepare, self.progress, self.wait)

    def _extract(self, definition: Definition, audit: extraction.Audit | None = None) -> Subgraph:
        with self._timed("extract"):
            return extraction.extract(self.connection, definition, self.progress, audit)

    def _construct(self, subgraph: Subgraph, settings: Settings) -> Built:
        if self._made is None or self._made[:2] != (settings, subgraph.fingerprint):
            self._made = None
            with (
                self._timed("construct"),
                open_job(settings, self.threads, self.cluster, self.progress, spill=True) as job,
            ):
                job = replace(job, identity=subgraph.ids)
                built = registry.build(settings.mode, subgraph.graph, job)
            self._made = settings, subgraph.fingerprint, built
        return self._made[2]

    def _result(self, facts: dict[str, Any], details: dict[str, int]) -> BuildResult:
        stages = ("extract", "construct", "compare", "write")
        timings = {stage: round(self._seconds[stage], 3) for stage in stages}
        timings["total"] = round(time.perf_counter() - self._started, 3)
        mode, hops, nodes, edges, shortcuts = (
            facts[name] for name in ("mode", "hops", "nodes", "edges", "shortcuts")
        )
        changes = self._added, self._removed
        return BuildResult(
            self.name, mode, hops, nodes, edges, shortcuts, *changes, timings, details
        )

    @contextmanager
    def _timed(self, stage: str) -> Iterator[None]:
        started = time.perf_counter()
        yield
        self._seconds[stage] += time.perf_counter() - started


def _facts(subgraph: Subgraph, built: Built, settings: Settings) -> dict[str, Any]:
    return {
        "mode": settings.mode,
        "hops": built.hops,
        "nodes": subgraph.graph.nodes,
        "edges": subgraph.graph.edges,
        "shortcuts": built.size,
        "fingerprint": subgraph.fingerprint,
        "shortcutFingerprint": extraction.layers_fingerprint(built.layers, subgraph.ids),
    }


def _largest_degree(built: Built) -> int:
    degrees = np.zeros(next(iter(built.layers.values())).nodes, np.int64)
    for graph in built.layers.values():
        degrees += graph.degrees()
        np.add.at(degrees, graph.indices, 1)
    return int(degrees.max(initial=0))
