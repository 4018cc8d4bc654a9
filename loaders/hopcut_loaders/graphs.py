"""Turns the nodes and edges that a format finds into tables, and chooses readable keys."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping
from types import MappingProxyType
from typing import Any, NamedTuple

from hopcut_loaders import values
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import MAX_KEY_BYTES
from hopcut_loaders.report import LoadError
from hopcut_loaders.rows import Rows
from hopcut_loaders.syntax.shapes import ShapeError

AS_DRAWN = "Each edge points from its source to its target, and an undirected edge both ways"
# As programs number nodes: 7, n7, n2::n7, node_7, Node0x55d0.
_GENERATED_ID = re.compile(r"(?:(?:n|node)?_?(?:-?\d+|0x[\da-f]+)(?:::|$))+", re.IGNORECASE)


class Node(NamedTuple):
    key: Any
    properties: Mapping[str, Any] = MappingProxyType({})


class Edge(NamedTuple):
    source: Any
    target: Any
    type: str | None = None
    properties: Mapping[str, Any] = MappingProxyType({})
    undirected: bool = False


Graph = Iterator[Node | Edge]


def opened(given: Input, format_name: str, direction: str, graph: Iterable[Node | Edge]) -> Opened:
    """`direction` is a sentence that tells the user which way the edges point."""

    def tables() -> Iterator[Rows]:
        nodes, edges = values.Batch(given.name, "node", True), values.Batch(given.name, "edge")
        try:
            for item in graph:
                if isinstance(item, Node):
                    yield from nodes.add(values.node(item.key, _present(item.properties)))
                    continue
                properties = _present(item.properties)
                if item.type is not None:
                    if "type" in properties:
                        properties["type_"] = properties.pop("type")
                    properties = {"type": item.type, **properties}
                yield from edges.add(values.edge(item.source, item.target, properties))
                if item.undirected and item.source != item.target:
                    yield from edges.add(values.edge(item.target, item.source, properties))
        except ShapeError as error:
            raise LoadError(
                f"{given.name} is not valid {format_name}: {error}. Fix it, or export it again."
            ) from None
        yield from nodes.rest()
        yield from edges.rest()

    return Opened(given.name, tables(), direction=f"{format_name}. {direction}", marks_rows=False)


def _present(properties: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in properties.items() if value is not None}


def distinct(edges: Iterable[Edge]) -> Iterator[Edge]:
    """For a format that can state one edge in several places."""
    seen = set()
    for edge in edges:
        if (identity := (*edge[:3], *edge.properties.items())) not in seen:
            seen.add(identity)
            yield edge


def keyed_by_label(given: Input, nodes: Iterable[Node], edges: Iterable[Edge]) -> Graph:
    """Use the nodes' labels as their keys, if their ids are mere numbers and the labels differ.

    A drawing program numbers the nodes of every file alike, so its ids would join strangers.
    """
    listed = list(nodes)
    keys = _keys_from_labels(given, listed)
    for node in listed:
        own_id = {"id": node.key} if node.key in keys else {}
        yield Node(keys.get(node.key, node.key), {**own_id, **node.properties})
    for edge in edges:
        source, target = (keys.get(end, end) for end in edge[:2])
        yield Edge(source, target, *edge[2:])


def _keys_from_labels(given: Input, nodes: list[Node]) -> dict[Any, str]:
    labels = {
        node.key: label
        for node in nodes
        if (label := " ".join(str(node.properties.get("label", "")).split())) and label != node.key
    }
    if not labels or not all(_GENERATED_ID.fullmatch(str(key)) for key in labels):
        return {}
    counts = Counter(labels.get(key, key) for key in dict.fromkeys(node.key for node in nodes))
    ((label, count),) = counts.most_common(1)
    if count > 1:
        problem = f"{count:,} nodes have the label {label[:60]!r}"
    elif max(map(len, labels.values())) > MAX_KEY_BYTES // 4:
        problem = "some labels are too long for a key"
    else:
        given.report.say(f"{given.name}: the nodes' labels are their keys.")
        return labels
    given.report.say(
        f"{given.name}: {problem}, so the nodes' ids are the keys. Another file may use the same "
        "ids, so give each such file its own --label."
    )
    return {}
