"""Checks an index's image and stored shortcuts against the live graph. It writes nothing."""

from dataclasses import replace
from typing import Any

from hopcut.graph.cluster import open_runner
from hopcut.modes.job import Built
from hopcut.offline.verification import Verification, check
from hopcut.progress import Progress
from hopcut.store.connection import Connection
from hopcut.store.keys import Keys
from hopcut.store.storage import catalog, extraction, packed


def verify(
    connection: Connection, name: str, progress: Progress, threads: int | None, cluster: Any
) -> Verification:
    entry = catalog.get(connection, name, latest=True)
    if not entry.ready:
        return Verification("its build is not complete")
    if entry.packed and not all(page for _, page in packed.stored_pages(connection, name)):
        return Verification("a page of shortcuts is damaged")
    audit = extraction.Audit(name)
    subgraph = extraction.extract(connection, entry.definition, progress, audit)
    keys = Keys(connection, entry.definition, entry.naming)
    if drift := audit.drift:
        source, target = keys.names([drift.source, drift.target])
        problem = f"its image had drifted, and is being read again: {drift.description}"
        return Verification(problem, (source, target))
    layers = {}
    for layer in ("up", "down") if entry["mode"] == "hub" else ("hop",):
        layers[layer], strays = extraction.stored_layer(connection, entry, layer, subgraph)
        if len(strays):
            source, target = keys.names(strays[0].tolist())
            return Verification("a shortcut leads outside the graph", (source, target))
    with open_runner(threads, cluster) as runner, progress.stage("Verifying"):
        found = check(subgraph.graph, Built(layers, entry["hops"]), runner, entry.chained)
    if found.counterexample is not None:
        source, target = keys.names(subgraph.ids[list(found.counterexample)].tolist())
        return replace(found, counterexample=(source, target))
    if subgraph.fingerprint != entry["fingerprint"]:
        return Verification("the graph has changed since the index was built")
    if extraction.stored_fingerprint(connection, entry) != entry["shortcutFingerprint"]:
        return Verification("its shortcuts have changed since the index was built")
    return found
