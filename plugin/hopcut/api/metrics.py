"""Statuses in Prometheus' text format. An index's name needs no escaping there."""

from collections.abc import Callable

from hopcut.store.storage.status import Status

_GAUGES: dict[str, tuple[str, Callable[[Status], int | None]]] = {
    "index_healthy": ("0 if someone must act.", lambda s: s.healthy),
    "index_fresh": ("1 if its shortcuts describe the graph.", lambda s: s.state == "fresh"),
    "index_building": ("1 while a builder is at work.", lambda s: s.state == "building"),
    "index_pending_changes": ("Changes since the last refresh.", lambda s: s.pending),
    "index_age_seconds": ("Time since the last build or refresh.", lambda s: s.age_seconds),
    "index_nodes": ("Nodes at the last refresh.", lambda s: s.nodes),
    "index_edges": ("Edges at the last refresh.", lambda s: s.edges),
    "index_shortcuts": ("Shortcuts stored.", lambda s: s.shortcuts),
    "index_size_bytes": ("Disk that the shortcuts take.", lambda s: s.size_bytes),
    "image_bytes": ("Heap that its image takes.", lambda s: s.image_bytes if s.image else None),
}


def as_text(statuses: list[Status]) -> str:
    lines = []
    for name, (meaning, read) in _GAUGES.items():
        lines += [f"# HELP hopcut_{name} {meaning}", f"# TYPE hopcut_{name} gauge"]
        values = {status.name: read(status) for status in statuses}
        lines += [f'hopcut_{name}{{index="{i}"}} {v:d}' for i, v in values.items() if v is not None]
    lines.append("# HELP hopcut_calls_total Calls answered each way since the server started.")
    lines.append("# TYPE hopcut_calls_total counter")
    for status in statuses:
        calls = {"image": status.from_image, "store": status.from_store, "live": status.live}
        lines += [
            f'hopcut_calls_total{{index="{status.name}",way="{way}"}} {count}'
            for way, count in calls.items()
            if count is not None
        ]
    lines.append(
        "# HELP hopcut_image_drifts_total Times that its image differed from the database."
    )
    lines.append("# TYPE hopcut_image_drifts_total counter")
    lines += [
        f'hopcut_image_drifts_total{{index="{status.name}"}} {status.drifts}'
        for status in statuses
        if status.drifts is not None
    ]
    return "\n".join(lines) + "\n"
