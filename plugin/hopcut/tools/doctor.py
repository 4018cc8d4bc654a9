"""`hopcut doctor`: what is wrong with an installation, and how to mend it."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from hopcut.errors import HopcutError
from hopcut.modes import costs
from hopcut.progress import size
from hopcut.store import inspection
from hopcut.store.connection import Connection
from hopcut.store.storage import catalog, images, ownership, schema
from hopcut.store.storage.status import statuses

INSTALL = "Run `hopcut plugin install PLUGINS_DIR` on the server, and restart Neo4j."
ALLOW = "Add hopcut.* to dbms.security.procedures.allowlist, and restart Neo4j."


@dataclass(frozen=True)
class Finding:
    check: str
    level: str  # ok, warning or error
    detail: str
    remedy: str | None = None


def examine(open_connection: Callable[[], Connection]) -> Iterator[Finding]:
    try:
        connection = open_connection()
    except HopcutError as error:
        yield _failure("connection", error)
        return
    yield Finding("connection", "ok", connection.address)
    yield Finding("server version", "ok", connection.server_version)
    checks = {
        "jar": _plugin,
        "write access": _write_access,
        "memory": _memory,
        "indexes": _indexes,
        "schema": _schema,
    }
    for name, check in checks.items():
        try:
            yield from check(connection)
        except HopcutError as error:
            yield _failure(name, error)


def _failure(check: str, error: HopcutError) -> Finding:
    detail, _, remedy = str(error).partition(". ")
    return Finding(check, "error", detail, remedy or "See docs/operations.md.")


def _plugin(connection: Connection) -> Iterator[Finding]:
    jar, blocked = connection.jar, inspection.blocked_procedures(connection)
    if jar is None:
        detail = "not loaded, so Cypher has no hopcut.* and writes go unseen"
        yield Finding("jar", "warning", detail, f"{INSTALL} Without it, use `hopcut cypher`.")
    elif connection.jar_is_older_than(2):
        detail = f"version {jar.version} has no images, filters, packed store or constraint"
        yield Finding("jar", "warning", detail, INSTALL)
    else:
        yield Finding("jar", "ok", jar.version)
    if blocked:
        yield Finding("allow-list", "error", f"it blocks {', '.join(blocked[:3])}", ALLOW)
        return
    yield Finding("allow-list", "ok", "it blocks nothing of hopcut's")
    if jar is None:
        return
    info = connection.write("CALL hopcut.internal.info()")[0]
    if info["listening"]:
        yield Finding("listener", "ok", "it records changes")
    else:
        remedy = (
            "Put the plugin on the class path, as Neo4j's launcher does for plugins/, and restart."
        )
        yield Finding("listener", "error", "not loaded, so no index is trusted", remedy)
    if info["workerAlive"]:
        yield Finding("worker", "ok", "alive")
    else:
        yield Finding(
            "worker", "warning", "none is alive, so nothing is refreshed", "Run `hopcut watch`."
        )


def _write_access(connection: Connection) -> Iterator[Finding]:
    inspection.try_writing(connection)
    yield Finding("write access", "ok", "a trial write was accepted and rolled back")


def _memory(connection: Connection) -> Iterator[Finding]:
    memory = images.memory(connection)
    if memory is not None and memory.heap and memory.configured_budget > memory.budget:
        detail = (
            f"{images.SETTING} is {size(memory.configured_budget)}, but the heap is only"
            f" {size(memory.heap)}, so images are held to {size(memory.budget)}"
        )
        remedy = "Set it to half of the heap or less, or raise server.memory.heap.max_size."
        yield Finding("memory", "warning", detail, remedy)


def _indexes(connection: Connection) -> Iterator[Finding]:
    for entry in catalog.all_entries(connection):
        check = f"index {entry.name}"
        try:
            [status] = statuses(connection, [entry.require_readable()])
        except HopcutError as error:
            yield _failure(check, error)
            continue
        if status.state == "stale":
            action = "drop" if entry["state"] == "dropping" else "refresh"
            command = f"`hopcut {action} {entry.name}`"
            if status.problem is None and action == "refresh":
                remedy = f"Its answers stay exact. Run {command}, or leave that to the worker."
            else:
                remedy = f"Run {command}."
            yield Finding(check, "warning", f"stale: {status.reason}", remedy)
        else:
            yield Finding(check, "ok", status.state)
        if not entry.packed and costs.crowded(status.edges, status.shortcuts):
            threshold = inspection.grouping_threshold(connection) or 0
            if threshold > inspection.GOOD_THRESHOLD:
                detail = "its shortcuts slow Neo4j's own traversals"
                remedy = f"Build it with --store packed. Or: {inspection.GROUPING_REMEDY}"
                yield Finding(f"crowding {entry.name}", "warning", detail, remedy)
        if status.problem and (status.shortage or status.drifts):
            detail, _, remedy = status.problem.partition(". ")
            yield Finding(f"image {entry.name}", "warning", detail, remedy)


def _schema(connection: Connection) -> Iterator[Finding]:
    if not schema.has_label_lookup(connection):
        yield Finding("label lookup", "warning", schema.NO_LOOKUP, schema.LOOKUP_REMEDY)
    left = ownership.leftovers(connection)
    for name in left.owned:
        detail = "its (:HopcutIndex) node was deleted, and its shortcuts or records are left behind"
        remedy = f"Build it again, or run `hopcut drop {name}`."
        yield Finding(f"leftovers {name}", "warning", detail, remedy)
    for name in left.unproven:
        detail = "relationships are named like its shortcuts, but hopcut has no mark on them"
        remedy = f"If they are not your own, build {name} with --adopt, and drop it if need be."
        yield Finding(f"leftovers {name}", "warning", detail, remedy)
