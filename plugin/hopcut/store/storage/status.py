"""The state of each index, from the plugin if there is one and from counts if not."""

from dataclasses import dataclass, field, replace
from typing import Any

from hopcut.modes import costs
from hopcut.store import conditions
from hopcut.store.connection import Connection
from hopcut.store.storage import freshness, health, images, reserved
from hopcut.store.storage.catalog import Entry


@dataclass(frozen=True)
class Status:
    """An index at one moment. Sizes are those of its last build or refresh.

    Attributes
    ----------
    state, reason
        "fresh", "stale" or "building", and why it is not fresh. With the plugin, answers are exact
        in each of these. A "damaged" index answers nothing until it is built again.
    problem : str or None
        Why someone must act, and what to do. `healthy` is true if there is none.
    size_bytes : int
        The disk that its shortcuts take.
    largest_degree_added : int
        The most shortcuts at one node.
    pending : int or None
        Changes since the last refresh. None without the plugin, since nothing counts them.
    generation : int
        How often it has been published.
    image, image_bytes
        Its copy in the server's memory: "loaded", "loading", "too large" or "not loaded", and
        None without the plugin.
    heap_needed_bytes : int or None
        For an image that is too large, the heap at which it would fit.
    heap_bytes : int or None
        The heap that the server has.
    drifts : int or None
        How often `verify` or a refresh has found its image to differ from the database since the
        server started.
    from_image, from_store, live : int or None
        The calls answered each way since the server started, as `hopcut.stats()` gives them.
    """

    name: str
    state: str
    reason: str | None
    mode: str
    hops: int
    nodes: int
    edges: int
    shortcuts: int
    size_bytes: int
    largest_degree_added: int
    pending: int | None
    age_seconds: int | None
    generation: int
    types: list[str]
    labels: list[str]
    where: dict[str, Any]
    key: Any
    image: str | None = None
    image_bytes: int = 0
    heap_needed_bytes: int | None = None
    store: str = "relationships"
    where_by_type: dict[str, dict[str, Any]] = field(default_factory=dict)
    track: list[str] = field(default_factory=list)
    acyclic: bool = False
    prune: bool = False
    from_image: int | None = None
    from_store: int | None = None
    live: int | None = None
    heap_bytes: int | None = None
    drifts: int | None = None
    problem: str | None = None
    healthy: bool = True

    @property
    def shortage(self) -> str | None:
        """What to do about an image that is too large."""
        if self.heap_needed_bytes is None:
            return None
        way = "by a live search" if self.store == "packed" else "from the stored shortcuts"
        return (
            f"Index {self.name!r} does not fit the memory for images, so it answers more slowly,"
            f" {way}. {images.remedy(self.heap_needed_bytes, self.heap_bytes)}"
        )


def statuses(connection: Connection, entries: list[Entry]) -> list[Status]:
    rows, calls = {}, {}
    if entries and connection.has_jar:
        rows = {row["name"]: row.data() for row in connection.read("CALL hopcut.list()")}
    if memory := (images.memory(connection) if rows else None):
        calls = {row["name"]: row.data() for row in connection.read("CALL hopcut.stats()")}
    return [
        _of_damaged(entry)
        if entry.damage
        else _judged(connection, entry, rows.get(entry.name, {}), memory, calls.get(entry.name, {}))
        for entry in entries
    ]


def _of_damaged(entry: Entry) -> Status:
    sizes = dict.fromkeys(("hops", "nodes", "edges", "shortcuts", "generation"), 0)
    unknown: dict[str, Any] = {"pending": None, "age_seconds": None, "key": None, "mode": ""}
    unknown.update(sizes)
    return Status(
        entry.name,
        "damaged",
        entry.damage,
        size_bytes=0,
        largest_degree_added=0,
        types=[],
        labels=[],
        where={},
        problem=entry.damage,
        healthy=False,
        **unknown,
    )


def _judged(
    connection: Connection,
    entry: Entry,
    row: dict[str, Any],
    memory: images.Memory | None,
    calls: dict[str, Any],
) -> Status:
    """`row` and `calls` are the index's rows of `hopcut.list()` and `hopcut.stats()`, or empty."""
    entry.require_readable()
    state, reason = (row["state"], row["reason"]) if row else _state_by_counts(connection, entry)
    status, image = _status(entry, state, reason, row.get("pending")), None
    if memory is not None:
        image = memory.of(entry.name)
        status = replace(
            status,
            image=image.state,
            image_bytes=image.bytes,
            heap_needed_bytes=image.heap_needed,
            heap_bytes=memory.heap,
            drifts=image.drifts,
            from_image=calls.get("fromImage"),
            from_store=calls.get("fromStore"),
            live=calls.get("live"),
        )
    problem = status.shortage or health.problem(
        entry.name, state, reason, image, row.get("error"), row.get("workerAlive", False)
    )
    return replace(status, problem=problem, healthy=problem is None)


def _state_by_counts(connection: Connection, entry: Entry) -> tuple[str, str | None]:
    if not entry.ready:
        if entry.leased:
            return "building", "a builder is at work"
        return "stale", "a build, refresh or drop was interrupted"
    if freshness.counts_hold(connection, entry):
        return "fresh", None
    query = (
        f"MATCH (c:{reserved.change_label(entry.name)}) RETURN c.reason ORDER BY c.reason LIMIT 1"
    )
    for (reason,) in connection.read(query):
        return "stale", reason or "changes are pending"
    return "stale", "the numbers of relationships have changed"


def _status(entry: Entry, state: str, reason: str | None, pending: int | None) -> Status:
    built, where = entry.stored.get("builtAt"), conditions.shown(entry.definition.where)
    return Status(
        name=entry.name,
        state=state,
        reason=reason,
        mode=entry["mode"],
        hops=entry["hops"],
        nodes=entry["nodes"],
        edges=entry["edges"],
        shortcuts=entry["shortcuts"],
        size_bytes=entry.stored.get("pageBytes")
        or costs.disk_bytes(entry["shortcuts"], entry.store),
        largest_degree_added=entry["largestDegree"],
        pending=pending,
        age_seconds=None if built is None else max(0, entry.now - built) // 1000,
        generation=entry["generation"],
        types=entry.definition.written_types(),
        labels=list(entry.definition.labels),
        where=where.pop("", {}),
        where_by_type=where,
        key=entry.naming.shown,
        track=list(entry.track),
        acyclic=entry.acyclic,
        prune=entry.settings.prune,
        store=entry.store,
    )
