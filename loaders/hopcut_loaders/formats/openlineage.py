"""OpenLineage events: one, an array of them, or one after another."""

from collections.abc import Iterator
from typing import Any

from hopcut_loaders import graphs
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.syntax import json_stream, shapes
from hopcut_loaders.syntax.json_stream import EACH, Path

_DIRECTION = "Edges point from each input dataset to its job, and from the job to each output"


def recognises(given: Input) -> bool:
    return _events_path(given) is not None


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "OpenLineage", _DIRECTION, _graph(given))


def _events_path(given: Input) -> Path | None:
    if _is_event(given.first_object):
        return (EACH,) if given.start.startswith("[") else ()
    # As Marquez's API lists them.
    return ("events", EACH) if _is_event(shapes.peek(given.first_object, "events", 0)) else None


def _is_event(item: Any) -> bool:
    return (
        any(
            shapes.peek(item, kind, "namespace") is not None and shapes.peek(item, kind, "name")
            for kind in ("job", "dataset")
        )
        and not {"source", "target"} <= item.keys()
    )


def _graph(given: Input) -> Graph:
    nodes: dict[str, dict[str, str]] = {}

    def key_of(kind: str, item: dict[str, Any]) -> str:
        namespace, name = shapes.text(item, "namespace") or "", shapes.required(item, "name")
        key = f"{kind}:{namespace}/{name}"
        nodes[key] = {"name": name, "namespace": namespace, "kind": kind}
        return key

    def edges() -> Iterator[Edge]:
        path = _events_path(given)
        assert path is not None
        for _, item in json_stream.items(given.utf8(), [path], several=True):
            event = shapes.as_object(item, "an event")
            if "dataset" in event and "job" not in event:
                key_of("dataset", shapes.inner(event, "dataset"))
                continue
            job = key_of("job", shapes.as_object(event.get("job"), "an event's job"))
            yield from (Edge(key_of("dataset", d), job) for d in shapes.objects(event, "inputs"))
            yield from (Edge(job, key_of("dataset", d)) for d in shapes.objects(event, "outputs"))

    yield from graphs.distinct(edges())
    yield from (Node(key, properties) for key, properties in nodes.items())
