"""What `apoc.export.json` writes, in each of its four layouts."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from hopcut_loaders import graphs, neo4j_exports
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.rows import LABELS
from hopcut_loaders.syntax import json_stream, shapes
from hopcut_loaders.syntax.json_stream import EACH, Path
from hopcut_loaders.values import as_text

_DIRECTION = "Each edge points as the exported relationship did"
Record = dict[str, Any]


def recognises(given: Input) -> bool:
    return bool(_paths(given))


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "an APOC export", _DIRECTION, _graph(given))


def _paths(given: Input) -> list[Path]:
    top = given.first_object
    if _is_record(top):
        return [(EACH,) if given.start.startswith("[") else ()]
    if "rels" in top and any(
        _is_record(next(iter(part.values() if isinstance(part, dict) else part), None))
        for part in (top.get("nodes"), top["rels"])
        if isinstance(part, dict | list)
    ):
        return [("nodes", EACH), ("rels", EACH)]
    return []


def _is_record(item: Any) -> bool:
    if shapes.peek(item, "type") == "node":
        return "id" in item and item.keys() <= {"type", "id", "labels", "properties"}
    return shapes.peek(item, "type") == "relationship" and isinstance(item.get("start"), dict)


def _records(given: Input) -> Iterator[Record]:
    for _, item in json_stream.items(given.utf8(), _paths(given), several=True):
        if (record := shapes.as_object(item, "a record")).get("type") not in (
            "node",
            "relationship",
        ):
            raise shapes.ShapeError("a record is neither a node nor a relationship")
        yield record


def _graph(given: Input) -> Graph:
    name, key = given.name, given.options.key
    keys = {node_id: properties.get(key) for node_id, _, properties in _nodes(given)}
    if all(value is None for value in keys.values()):
        neo4j_exports.say_keyed_by_id(name, key, given.report)
        keys = {node_id: node_id for node_id in keys}
    elif len({type(value) for value in keys.values() if value is not None}) > 1:
        keys = {node_id: as_text(value) for node_id, value in keys.items()}
    counts = Counter(as_text(value) for value in keys.values() if value is not None)
    for value, count in counts.most_common(1):
        if count > 1:
            raise neo4j_exports.repeated_key(name, key, value, count)
    for node_id, labels, properties in _nodes(given):
        properties.pop(key, None)
        yield Node(keys[node_id], {**properties, LABELS: ";".join(labels)})
    for record in _records(given):
        if record["type"] == "relationship":
            source, target = (keys[shapes.required(end, "id")] for end in _ends(record))
            properties = shapes.inner(record, "properties")
            yield Edge(source, target, shapes.required(record, "label"), properties)


def _ends(relationship: Record) -> list[Record]:
    return [shapes.inner(relationship, end) for end in ("start", "end")]


def _nodes(given: Input) -> Iterator[tuple[str, list[str], Record]]:
    """Each node's id, labels and properties. Some appear only as the end of a relationship."""
    seen = set()
    for record in _records(given):
        for node in [record] if record["type"] == "node" else _ends(record):
            if (node_id := shapes.required(node, "id")) not in seen or node is record:
                seen.add(node_id)
                yield node_id, shapes.texts(node, "labels"), shapes.inner(node, "properties")
