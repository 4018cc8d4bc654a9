"""GEXF, the XML format of Gephi."""

from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

from hopcut_loaders import graphs
from hopcut_loaders.formats.graphml import typed
from hopcut_loaders.graphs import Edge, Node
from hopcut_loaders.inputs import Input, Opened
from hopcut_loaders.limits import require_few_columns
from hopcut_loaders.syntax.xml_stream import children, elements, tag


def recognises(given: Input) -> bool:
    return given.xml_root == "gexf"


def read(given: Input) -> Iterator[Opened]:
    graph = graphs.keyed_by_label(given, _nodes(given), _edges(given))
    yield graphs.opened(given, "GEXF", graphs.AS_DRAWN, graph)


def _nodes(given: Input) -> Iterator[Node]:
    for node, around, data in _found(given, "node"):
        outer = [each.get("id") for each in around if tag(each) == "node"]
        parent = node.get("pid") or (outer[-1] if outer else None)
        yield Node(node.get("id"), {"parent": parent, **data})


def _edges(given: Input) -> Iterator[Edge]:
    for edge, around, data in _found(given, "edge"):
        default = next(
            (each.get("defaultedgetype") for each in around if tag(each) == "graph"), None
        )
        # The specification makes an edge undirected unless the file says otherwise.
        undirected = (edge.get("type") or default or "").lower() != "directed"
        if weight := edge.get("weight"):
            data["weight"] = typed(given, "weight", "double", weight)
        yield Edge(edge.get("source"), edge.get("target"), edge.get("kind"), data, undirected)


def _found(given: Input, wanted: str) -> Iterator[tuple[Element, list[Element], dict[str, Any]]]:
    """Each node or each edge, with the elements around it and its attributes."""
    declared: dict[str | None, tuple[str, str]] = {}
    defaults: dict[str, Any] = {}

    def valued(key: str | None, text: str | None) -> dict[str, Any]:
        name, kind = declared.get(key, (key, "string"))
        return {name: typed(given, name, kind, text)} if name and text else {}

    for element, around in elements(given.raw(), ("attribute", "node", "edge")):
        name, get = tag(element), element.get
        if name == "attribute" and around[-1].get("class", "node") == wanted:
            declared[get("id")] = get("title") or get("id", ""), get("type", "string")
            require_few_columns(len(declared), given.name)
            for default in children(element, "default"):
                defaults |= valued(get("id"), default.text)
        elif name == wanted:
            data = defaults | {each: get(each) for each in ("label", "start", "end") if get(each)}
            for value in children(element, "attvalues", "attvalue"):
                data |= valued(value.get("for") or value.get("id"), value.get("value"))
            yield element, around, data
