"""The manifest.json that dbt writes for a project."""

from collections.abc import Iterator
from typing import Any

from hopcut_loaders import graphs
from hopcut_loaders.graphs import Edge, Graph, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.syntax import json_stream, shapes

_DIRECTION = "Each edge points from a parent to what is built from it"
_RESOURCES = (
    *("nodes", "sources", "exposures", "metrics"),
    *("semantic_models", "saved_queries", "unit_tests", "functions"),
)
_PROPERTIES = {
    "name": "name",
    "version": "version",
    "kind": "resource_type",
    "package": "package_name",
    "database": "database",
    "schema": "schema",
}


def recognises(given: Input) -> bool:
    top = given.first_object
    schema = str(shapes.peek(top, "metadata", "dbt_schema_version"))
    return (
        "/manifest/" in schema
        or (isinstance(top.get("nodes"), dict) and bool({"parent_map", "child_map"} & top.keys()))
        or _has_dependent_nodes(top)
    )


def _has_dependent_nodes(top: dict[str, Any]) -> bool:
    nodes = top.get("nodes")
    return isinstance(nodes, dict) and any(
        shapes.peek(node, "resource_type") and shapes.peek(node, "depends_on")
        for node in nodes.values()
    )


def read(given: Input) -> Iterator[Opened]:
    yield graphs.opened(given, "a dbt manifest", _DIRECTION, _graph(given))


def _graph(given: Input) -> Graph:
    edges = []
    paths = [(name, json_stream.EACH) for name in (*_RESOURCES, "parent_map", "child_map")]
    for (section, key), item in json_stream.items(given.utf8(), paths):
        if section == "parent_map":
            edges += [Edge(parent, key) for parent in shapes.texts({key: item}, key)]
        elif section == "child_map":
            edges += [Edge(key, child) for child in shapes.texts({key: item}, key)]
        else:
            resource = shapes.as_object(item, repr(key))
            yield Node(key, {name: shapes.text(resource, f) for name, f in _PROPERTIES.items()})
            parents = shapes.texts(shapes.inner(resource, "depends_on"), "nodes")
            edges += [Edge(parent, key) for parent in parents]
    yield from graphs.distinct(edges)
